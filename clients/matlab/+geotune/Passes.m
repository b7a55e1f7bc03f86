classdef Passes < handle
    % Counts the reads of the data that go through a Manopt problem's functions.

    properties
        whole = 0        % points and Hessian products
        batches = 0      % mini-batches, in passes
        counting = true  % false while something is measured only to report it
        iterate = []     % the solver's current point, if it has been read
        latest = []      % the last point read: its cost and gradient are one pass
    end

    methods
        function problem = wrap(geotuneHook, problem)
            % Manopt tells by nargin whether a function takes a store, so each keeps its own.
            kinds = {
                'point', {'cost', 'grad', 'egrad', 'costgrad', 'subgrad', 'diff'}
                'product', {'hess', 'ehess', 'approxhess'}
                'batch', {'partialgrad', 'partialegrad'}};
            terms = 1;
            if isfield(problem, 'ncostterms'), terms = problem.ncostterms; end
            for i = 1:size(kinds, 1)
                kind = kinds{i, 1};
                for name = kinds{i, 2}(isfield(problem, kinds{i, 2}))
                    f = problem.(name{1});
                    if geotune.Manopt.isHook(f), continue; end
                    wrappers = {
                        @(x) geotuneHook.call(kind, terms, f, x)
                        @(x, a) geotuneHook.call(kind, terms, f, x, a)
                        @(x, a, b) geotuneHook.call(kind, terms, f, x, a, b)
                        @(x, a, b, c) geotuneHook.call(kind, terms, f, x, a, b, c)};
                    if nargin(f) < 1 || nargin(f) > numel(wrappers)
                        error('geotune:manopt', 'problem.%s must name its 1 to 4 inputs, as Manopt requires', name{1});
                    end
                    problem.(name{1}) = wrappers{nargin(f)};
                end
            end
        end

        function resume(p)
            p.counting = true;
        end

        function varargout = call(p, kind, terms, f, x, varargin)
            if ~p.counting
                % Not the method's work.
            elseif strcmp(kind, 'product')
                p.whole = p.whole + 1;
            elseif strcmp(kind, 'batch') && ~p.isAll(varargin{1}, terms)
                p.batches = p.batches + numel(varargin{1}) / terms;
            elseif ~isequal(x, p.latest) && ~isequal(x, p.iterate)
                p.whole = p.whole + 1;
                p.latest = x;
            end
            [varargout{1:max(nargout, 1)}] = f(x, varargin{:});
        end
    end

    methods (Access = private)
        function yes = isAll(~, batch, terms)
            % This is how Manopt takes the gradient of a problem that has only partial ones.
            yes = numel(batch) == terms && isequal(batch, 1:terms);
        end
    end
end
