classdef Manopt < handle
    % The hooks that geotune.Run's manopt puts in a solver's options.

    properties (Access = private)
        run
        reads           % a geotune.Passes
        budget
        given           % the user's options
        solver = ''     % its name, once it has reported a point
        steered = {}    % the names of its settings that are in the panel
        logged = []     % the last point logged
        passes = 0      % at the last report
        idle = 0        % reports in a row with no new read
        going = true
        byEpochs = false
        lastNorm = NaN
    end

    methods (Static)
        function yes = isHook(f)
            % Whether f was wrapped already, for an earlier solve.
            yes = ~isempty(strfind(func2str(f), 'geotuneHook')); %#ok<STREMP>
        end
    end

    methods
        function a = Manopt(run, reads, budget)
            a.run = run;
            a.reads = reads;
            a.budget = budget;
        end

        function [problem, options] = wrap(geotuneHook, problem, options, hasTolerance)
            if ~isstruct(problem) || ~isfield(problem, 'M') || ~isstruct(options)
                error('geotune:manopt', 'manopt takes a Manopt problem, with its manifold M, and a struct of options');
            end
            hooks = struct( ...
                'statsfun', @(problem, x, stats, store) geotuneHook.statsfun(problem, x, stats, store), ...
                'stopfun', @(problem, x, info, last) geotuneHook.stopfun(problem, x, info, last), ...
                'linesearch', @(varargin) geotuneHook.searchLine(varargin{:}), ...
                'stepsizefun', @(varargin) geotuneHook.stepsizefun(varargin{:}), ...
                'subproblemsolver', @(varargin) geotuneHook.subproblemsolver(varargin{:}));
            geotuneHook.given = geotuneHook.unwrap(options, fieldnames(hooks));
            options = geotuneHook.given;
            defaults = geotuneHook.defaults(problem, hasTolerance);
            for name = setdiff(fieldnames(defaults), fieldnames(options)).'
                options.(name{1}) = defaults.(name{1});
            end
            for name = fieldnames(hooks).'
                options.(name{1}) = hooks.(name{1});
            end
            options.geotune_given = geotuneHook.given;
            % barzilaiborwein refuses any line search, so only one that the user names can be steered.
            if ~isfield(geotuneHook.given, 'linesearch'), options = rmfield(options, 'linesearch'); end

            counter = geotuneHook.reads;
            counter.iterate = [];
            counter.latest = [];
            problem = counter.wrap(problem);
            if isfield(problem, 'ncostterms')
                if ~isfield(problem.M, 'geotune_norm'), problem.M.geotune_norm = problem.M.norm; end
                trueNorm = problem.M.geotune_norm;
                problem.M.norm = @(x, u) geotuneHook.stoppingNorm(trueNorm(x, u));
            end
        end

        function stats = statsfun(a, problem, x, stats, store)
            if isempty(a.solver) || (isfield(stats, 'iter') && stats.iter == 0), a.begin(problem, stats); end
            if a.byEpochs && ~a.going, stats.gradnorm = a.lastNorm; end
            restore = a.stopCounting(); %#ok<NASGU>
            if isfield(a.given, 'statsfun')
                f = a.given.statsfun;
                inputs = {problem, x, stats, store};
                switch nargin(f)
                    case 1, f(x);
                    case 2, f(problem, x);
                    case {3, 4}, stats = f(inputs{1:nargin(f)});
                    otherwise, warning('manopt:statsfun', 'statsfun unused: wrong number of inputs');
                end
            end
            if strcmp(a.solver, 'neldermead')  % it reports the simplex, best first
                a.report(problem, x{1}, stats);
            elseif ~strcmp(a.solver, 'pso')
                a.report(problem, x, stats);
            elseif ~isequal(stats.xbest, a.logged) || a.passesSoFar() > a.passes  % it reports each particle
                a.report(problem, stats.xbest, stats);
            end
        end

        function stop = stopfun(a, problem, x, info, last)
            % With its limits lifted, a solver that is stuck at one point would never reach the budget.
            stop = ~a.going || a.idle >= 100;
            if ~stop && isfield(a.given, 'stopfun')
                restore = a.stopCounting(); %#ok<NASGU>
                stop = a.given.stopfun(problem, x, info, last);
            end
        end

        function varargout = searchLine(a, problem, x, d, f0, df0, options, varargin)
            f = a.given.linesearch;
            [varargout{1:nargout}] = f(problem, x, d, f0, df0, a.steer(options), varargin{:});
        end

        function [step, x, key, stats] = stepsizefun(a, problem, x, d, iter, options, varargin)
            f = a.chosen('stepsizefun', problem);
            [step, x, key, stats] = f(problem, x, d, iter, a.steer(options), varargin{:});
            % stochasticgradient does not report a last point that falls between two checks.
            if iter + 1 >= options.maxiter && mod(iter + 1, options.checkperiod) ~= 0
                restore = a.stopCounting(); %#ok<NASGU>
                a.report(problem, x, struct());
            end
        end

        function varargout = subproblemsolver(a, varargin)
            f = a.chosen('subproblemsolver', varargin{1});
            if ~strcmp(a.solver, 'arc'), varargin{3} = a.steer(varargin{3}); end
            [varargout{1:nargout}] = f(varargin{:});
        end

        function value = stoppingNorm(a, value)
            % RSOpt's solvers have no stopfun. They end when an epoch's gradient has a small norm.
            a.lastNorm = value;
            if a.byEpochs && ~a.going, value = 0; end
        end
    end

    methods (Access = private)
        function options = unwrap(a, options, hooks)
            % Options that served an earlier solve get the user's own hooks back.
            if ~isfield(options, 'geotune_given'), return; end
            for name = hooks(isfield(options, hooks)).'
                if ~a.isHook(options.(name{1})), continue; end
                options = rmfield(options, name{1});
                if isfield(options.geotune_given, name{1}), options.(name{1}) = options.geotune_given.(name{1}); end
            end
            options = rmfield(options, 'geotune_given');
        end

        function options = defaults(a, problem, hasTolerance)
            options = struct();
            if hasTolerance || isfinite(a.budget)
                % Not 0: no solver can go on from a gradient or a step of exactly 0.
                options.tolgradnorm = realmin;
                options.minstepsize = realmin;
            end
            % pso, which takes no gradient, plans its inertia by maxiter.
            gradients = {'grad', 'egrad', 'costgrad', 'partialgrad', 'partialegrad', 'approxgrad', 'diff'};
            if isfinite(a.budget) && any(isfield(problem, gradients))
                options.maxiter = Inf;
                options.maxepoch = 1e9;  % RSOpt loops over 1:maxepoch
            end
            if isfield(problem, 'ncostterms') && isfield(a.given, 'batchsize')
                options.checkperiod = min(100, ceil(problem.ncostterms / a.given.batchsize));
            end
        end

        function begin(a, problem, stats)
            % Learn which solver is calling, and offer the settings that it reads at every iteration.
            hooks = struct('steepestdescent', 'linesearch', 'conjugategradient', 'linesearch', ...
                'stochasticgradient', 'stepsizefun', 'trustregions', 'subproblemsolver', ...
                'arc', '', 'pso', '', 'neldermead', '');
            stack = dbstack();
            [~, callers] = cellfun(@fileparts, {stack.file}, 'UniformOutput', false);
            known = [callers(isfield(hooks, callers)), {'other'}];
            a.solver = known{1};
            a.byEpochs = isfield(stats, 'epoch');
            a.idle = 0;
            if ~isfield(a.given, 'linesearch'), hooks = rmfield(hooks, {'steepestdescent', 'conjugategradient'}); end
            params = struct();
            if isfield(hooks, a.solver) && ~isempty(hooks.(a.solver))
                f = a.chosen(hooks.(a.solver), problem);
                params = geotune.manoptSettings(func2str(f), problem, a.given);
            end
            a.steered = fieldnames(params);
            a.run.offer(params);
        end

        function f = chosen(a, hook, problem)
            % The function that the solver would have called in place of our hook.
            if isfield(a.given, hook)
                f = a.given.(hook);
            elseif strcmp(hook, 'stepsizefun')
                f = @stepsize_sg;
            elseif strcmp(a.solver, 'arc') && ~isempty(problem)
                f = @arc_conjugate_gradient;
            else
                f = @trs_tCG_cached;
            end
        end

        function options = steer(a, options)
            r = a.run;
            for i = 1:numel(a.steered)
                options.(a.steered{i}) = r.params.(a.steered{i});
            end
        end

        function restore = stopCounting(a)
            counter = a.reads;
            counter.counting = false;
            restore = onCleanup(@() counter.resume());
        end

        function passes = passesSoFar(a)
            passes = a.reads.batches;
            % RSOpt's plain SGD takes whole gradients only to report them.
            if ~(a.byEpochs && isfield(a.given, 'update_type') && strcmp(a.given.update_type, 'sgd'))
                passes = passes + a.reads.whole;
            end
        end

        function report(a, problem, x, stats)
            total = a.passesSoFar();
            a.idle = (a.idle + 1) * (total == a.passes);
            a.passes = total;
            counter = a.reads;
            if isfield(stats, 'cost'), counter.iterate = x; end
            % A rejected step leaves the point where it was. stats.accepted will not do: to rlbfgs it is the update.
            if ~a.going || (isequal(x, a.logged) && total < a.budget), return; end
            a.logged = x;

            r = a.run;
            sample = {'passes', total};
            if ~isempty(r.problem) && isnumeric(x) && isreal(x)
                sample = [sample, {'point', full(x)}];
            elseif ~isfield(stats, 'cost') && any(isfield(problem, {'cost', 'costgrad'}))
                stats.cost = r.untimed(@() getCost(problem, x));
            elseif ~isfield(stats, 'cost')
                stats.gradnorm = r.untimed(@() problem.M.norm(x, getGradient(problem, x)));
                sample = [sample, {'error', stats.gradnorm}];
            end
            if isfield(stats, 'cost'), sample = [sample, {'cost', real(stats.cost)}]; end
            if isfield(stats, 'gradnorm'), sample = [sample, {'gradient_norm', stats.gradnorm}]; end
            a.going = r.log(sample{:});
        end
    end
end
