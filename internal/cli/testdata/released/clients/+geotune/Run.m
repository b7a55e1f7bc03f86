classdef Run < handle
    % Watch and steer your optimizer in geotune, from MATLAB or Octave.
    %
    %   r = geotune.Run('my descent', struct('step', 0.1));
    %   for k = 1:10000
    %       x = x - r.params.step * gradient(x);
    %       if ~r.log('passes', k, 'error', loss(x)), break; end
    %   end
    %   r.close();
    %
    % Start the script with geotune --program 'matlab -batch mine'. Or set
    % GEOTUNE_RUN to a folder, start it yourself, and geotune watch the folder.
    % With neither, the script just runs. docs/protocol.md describes the files.
    %
    % A parameter is real if it is a double, whole if it is of an integer type,
    % and a switch if it is logical. For a range and a line of help, give
    % struct('value', 0.1, 'low', 0, 'high', 1, 'help', '...') in its place.

    properties (SetAccess = private)
        params = struct()  % the values in force now, as doubles
        seed = 1           % the seed to use
        problem = []       % beside --preset or --data: name, and .npy paths
    end

    properties (Access = private)
        logPath = ''
        controlPath = ''
        offset = 0
        step = 0
        passes = 0
        seconds = 0
        started
        resumed = 0
        nextPoll = 0
        budget = Inf
        schedule = {}
        untilPasses = Inf
        untilStep = Inf
        leaseEnd = Inf
        stopped = false
    end

    methods
        function r = Run(name, params)
            if nargin < 2, params = struct(); end
            names = fieldnames(params);
            declared = cell(1, numel(names));
            for i = 1:numel(names)
                [declared{i}, value] = r.declare(names{i}, params.(names{i}));
                r.params.(names{i}) = value;
            end
            folder = getenv('GEOTUNE_RUN');
            if isempty(folder), return; end

            r.started = tic;
            setup = r.attach(folder);
            if isempty(r.logPath), return; end
            if isfield(setup, 'seed'), r.seed = setup.seed; end
            if isfield(setup, 'problem'), r.problem = setup.problem; end
            r.write(sprintf(['\n{"geotune":"start","protocol":1,"name":%s,' ...
                '"seed":%.0f,"params":[%s]}'], ...
                jsonencode(char(name)), r.seed, strjoin(declared, ',')));
            r.take(setup);
            r.obey();
            r.resumed = toc(r.started);
        end

        function going = log(r, varargin)
            % Record a sample, wait while paused, and take up any changes.
            % Give names and values: passes, error, point, or a further curve.
            % The result is false once the run should end.
            going = ~r.stopped;
            if isempty(r.logPath) || r.stopped, return; end
            called = toc(r.started);
            r.seconds = r.seconds + called - r.resumed;
            r.step = r.step + 1;
            at = r.step;
            fields = '';
            for i = 1:2:numel(varargin)
                name = char(varargin{i});
                value = double(varargin{i + 1});
                if strcmp(name, 'passes')
                    at = value;
                elseif ~strcmp(name, 'point')
                    fields = [fields ',' jsonencode(name) ':' r.number(name, value)]; %#ok<AGROW>
                elseif ~isempty(r.problem)
                    r.checkShape(size(value));
                    rows = sprintf('%.17g,', value.');
                    fields = [fields ',"point":[' rows(1:end - 1) ']']; %#ok<AGROW>
                end
            end
            if isfinite(at), r.passes = max(r.passes, at); end
            r.write(sprintf('{"passes":%s,"seconds":%.6f%s}', r.number('passes', at), r.seconds, fields));

            r.applyDue();
            if called >= r.nextPoll || r.atLimit(), r.obey(); end
            r.stopped = r.stopped || r.passes >= r.budget;
            going = ~r.stopped;
            r.resumed = toc(r.started);
        end

        function close(r)
            % Say that the run has ended, for geotune watch.
            if ~isempty(r.logPath), r.write('{"geotune":"end"}'); end
            r.logPath = '';
        end

        function array = load(r, name)
            % Read one of the problem's arrays: data, start, weights or labels.
            % It is indexed as in NumPy, so data(i, :, :) is the i-th matrix.
            if isempty(r.problem)
                error('geotune:problem', 'there is no problem: give geotune --preset or --data');
            end
            file = fopen(r.problem.(name), 'r', 'ieee-le');
            fseek(file, 8, 'bof');
            header = fread(file, [1, fread(file, 1, 'uint16')], '*char');
            sizes = regexp(header, '\((.*)\)', 'tokens', 'once');
            shape = sscanf(sizes{1}, '%d,').';
            array = fread(file, Inf, 'double');
            fclose(file);
            if numel(shape) > 1
                array = permute(reshape(array, fliplr(shape)), numel(shape):-1:1);
            end
        end
    end

    methods (Access = private)
        function [text, value] = declare(~, name, param)
            if ~isstruct(param), param = struct('value', param); end
            value = param.value;
            if ~(isnumeric(value) || islogical(value)) || ~isscalar(value) || ~isfinite(value)
                error('geotune:param', 'the parameter %s must be one finite number', name);
            end
            kinds = {'real', 'integer', 'switch'};
            kind = kinds{1 + isinteger(value) + 2 * islogical(value)};
            value = double(value);
            text = sprintf('{"name":"%s","kind":"%s","value":%.17g', name, kind, value);
            for bound = {'low', 'high'}
                if isfield(param, bound{1}) && isfinite(param.(bound{1}))
                    text = sprintf('%s,"%s":%.17g', text, bound{1}, param.(bound{1}));
                end
            end
            if isfield(param, 'help'), text = [text ',"help":' jsonencode(param.help)]; end
            text = [text '}'];
        end

        function text = number(~, name, value)
            if ~isscalar(value) || ~isreal(value)
                error('geotune:log', '%s must be one real number', name);
            end
            text = sprintf('%.17g', value);
            if ~isfinite(value), text = ['"' text '"']; end
        end

        function checkShape(r, shape)
            % A transposed or flattened matrix would be measured as another.
            start = r.problem.shape(:).';
            if ~isequal(shape(shape ~= 1), start(start ~= 1)) && prod(start) > 1
                error('geotune:point', 'the point has size %s and the start %s: log it in the start''s shape', ...
                    mat2str(shape), mat2str(start));
            end
        end

        function setup = attach(r, folder)
            % Returns geotune's first line if it started this process. Anything
            % else in the control file was meant for an earlier job.
            if ~isfolder(folder), mkdir(folder); end
            folder = r.absolute(folder);
            if isunix && numel(dir(folder)) == 2
                system(['chmod 700 ''' strrep(folder, '''', '''\''''') '''']);
            end
            r.logPath = fullfile(folder, 'log.jsonl');
            r.controlPath = fullfile(folder, 'control.jsonl');
            orders = r.read();
            setup = struct();
            if isempty(orders) || ~isfield(orders{1}, 'protocol'), return; end
            setup = orders{1};
            r.offset = 0;
            if setup.protocol ~= 1
                error('geotune:protocol', 'geotune speaks protocol %d and this client 1', setup.protocol);
            elseif isfile(r.logPath)
                warning('geotune:taken', 'geotune: only a program''s first Run is shown');
                r.logPath = '';
            end
        end

        function folder = absolute(~, folder)
            if isempty(regexp(folder, '^([/\\]|[A-Za-z]:)', 'once'))
                folder = fullfile(pwd, folder);
            end
        end

        function write(r, line)
            % Closing the file is the one way to flush it that MATLAB and
            % network file systems share.
            [file, message] = fopen(r.logPath, 'a', 'native', 'UTF-8');
            if file < 0, error('geotune:log', 'cannot write %s: %s', r.logPath, message); end
            fprintf(file, '%s\n', line);
            fclose(file);
        end

        function orders = read(r)
            orders = {};
            file = fopen(r.controlPath, 'r');
            if file < 0, return; end
            fseek(file, r.offset, 'bof');
            bytes = fread(file, [1, Inf], '*uint8');
            fclose(file);
            ends = [0, find(bytes == 10)];
            r.offset = r.offset + ends(end);
            for i = 2:numel(ends)
                try
                    orders{end + 1} = jsondecode(native2unicode(bytes(ends(i - 1) + 1:ends(i)), 'UTF-8')); %#ok<AGROW>
                catch
                    % The line was left half written by a watcher that was killed.
                end
            end
        end

        function limited = atLimit(r)
            limited = r.passes >= r.untilPasses || r.step >= r.untilStep;
        end

        function obey(r)
            % Read geotune's orders, and wait until they let the run go on.
            while true
                orders = r.read();
                for i = 1:numel(orders), r.take(orders{i}); end
                r.nextPoll = toc(r.started) + 0.01;
                if toc(r.started) >= r.leaseEnd  % the watcher has gone
                    r.untilPasses = Inf;
                    r.untilStep = Inf;
                end
                if r.stopped || ~r.atLimit(), return; end
                pause(0.01);
            end
        end

        function take(r, order)
            if isfield(order, 'schedule')
                r.schedule = num2cell(order.schedule);
                r.applyDue();
            end
            if isfield(order, 'set'), r.apply(order.set); end
            if isfield(order, 'limit')
                r.untilPasses = r.bound(order.limit, 'passes');
                r.untilStep = r.bound(order.limit, 'step');
                r.leaseEnd = toc(r.started) + r.bound(order.limit, 'lease');
            end
            if isfield(order, 'budget')
                r.budget = order.budget;
                if r.budget == 0, r.budget = Inf; end
            end
            r.stopped = r.stopped || isfield(order, 'stop');
        end

        function value = bound(~, limit, name)
            value = Inf;
            if isfield(limit, name), value = limit.(name); end
        end

        function applyDue(r)
            while ~isempty(r.schedule) && r.passes >= r.schedule{1}.passes && r.step >= r.schedule{1}.step
                r.apply(r.schedule{1}.set);
                r.schedule(1) = [];
            end
        end

        function apply(r, values)
            names = intersect(fieldnames(values), fieldnames(r.params));
            made = cell(1, numel(names));
            for i = 1:numel(names)
                r.params.(names{i}) = values.(names{i});
                made{i} = sprintf('"%s":%.17g', names{i}, values.(names{i}));
            end
            r.write(['{"geotune":"set","values":{' strjoin(made, ',') '}}']);
        end
    end
end
