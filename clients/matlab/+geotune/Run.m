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
    % A watched job that ends without close shows as failed.
    %
    % A parameter is real if it is a double, whole if it is of an integer type,
    % and a switch if it is logical. For a range and a line of help, give
    % struct('value', 0.1, 'low', 0, 'high', 1, 'help', '...') in its place.

    properties (SetAccess = private)
        params = struct()  % the values in force now, as doubles
        seed = 1           % the seed to use
        problem = []       % beside --preset or --data: name, and .npy paths
    end

    % Transient, so that a copy in a parfor worker or a MAT-file writes nothing.
    properties (Access = private, Transient)
        logPath = ''
    end

    properties (Access = private)
        logSize = 0          % after our last line
        process = 0          % the one that may write
        watched = false      % as opposed to started by geotune
        knownError = ''      % lasterr at the last sample, which the job survived
        requested = struct() % starting values, perhaps of parameters yet to be declared
        offered = struct()   % the values at which the latest solver started its settings
        changed = {}         % names of parameters changed and not read since
        unread = {}          % those that geotune has been told of
        tolerance = 0
        reads = []           % the geotune.Passes that all Manopt solvers of this run share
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
            declared = r.declareAll(params);
            folder = getenv('GEOTUNE_RUN');
            if isempty(folder), return; end

            r.started = tic;
            setup = r.attach(folder);
            if isfield(setup, 'seed'), r.seed = setup.seed; end
            if isfield(setup, 'problem'), r.problem = setup.problem; end
            if isempty(r.logPath), return; end
            if isfield(setup, 'tol'), r.tolerance = setup.tol; end
            if isfield(setup, 'values'), r.requested = setup.values; end
            r.knownError = lasterr; %#ok<LERR>
            r.write(sprintf(['\n{"geotune":"start","protocol":1,"name":%s,' ...
                '"seed":%.0f,"open":true,"params":[%s]}'], ...
                jsonencode(char(name)), r.seed, declared));
            r.take(setup);
            r.obey();
            r.resumed = toc(r.started);
        end

        function going = log(r, varargin)
            % Record a sample, wait while paused, and take up any changes.
            % Give names and values: passes, error, point, or a further curve.
            % The result is false once the run should end.
            going = ~r.stopped;
            if ~r.ownsLog() || r.stopped, return; end
            r.knownError = lasterr; %#ok<LERR>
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
            r.reportUnread(r.changed);

            r.applyDue();
            if called >= r.nextPoll || r.atLimit(), r.obey(); end
            r.stopped = r.stopped || r.passes >= r.budget;
            going = ~r.stopped;
            r.resumed = toc(r.started);
        end

        function close(r)
            % Say that the run has ended, for geotune watch.
            r.finish('');
        end

        function [problem, options] = manopt(r, problem, options)
            % Count, log, steer and end the Manopt solver that is given the results.
            %
            %   [problem, options] = r.manopt(problem, options);
            %   x = trustregions(problem, x0, options);
            if nargin < 3 || isempty(options), options = struct(); end
            if ~r.ownsLog(), return; end
            if isempty(r.reads), r.reads = geotune.Passes(); end
            adapter = geotune.Manopt(r, r.reads, r.budget);
            [problem, options] = adapter.wrap(problem, options, r.tolerance > 0);
        end

        function array = load(r, name)
            % Read one of the problem's arrays: data, start, weights, labels or means.
            % It is indexed as in NumPy, so data(i, :, :) is the i-th matrix. Data too large
            % to be dense is a sparse matrix.
            if isempty(r.problem)
                error('geotune:problem', 'there is no problem: give geotune --preset or --data');
            end
            file = fopen(r.problem.(name), 'r', 'ieee-le');
            closing = onCleanup(@() fclose(file));
            if strcmp(name, 'data') && isfield(r.problem, 'sparse')
                array = readSparse(file);
            else
                array = readArray(file, 'double');
            end
        end
    end

    methods (Hidden)
        function varargout = subsref(r, index)
            % Notes which parameters the program reads.
            if ~isempty(r.changed) && isequal(index(1).subs, 'params')
                if numel(index) > 1 && strcmp(index(2).type, '.')
                    r.changed(strcmp(r.changed, index(2).subs)) = [];
                else
                    r.changed = {};
                end
            end
            if isequal(index(1).subs, 'params')
                [varargout{1:max(nargout, 1)}] = builtin('subsref', r, index);
            else
                [varargout{1:nargout}] = builtin('subsref', r, index);
            end
        end

        function delete(r)
            % Of a program that it started, geotune has the exit status.
            if ~r.watched || ~r.ownsLog(), return; end
            file = dir(r.logPath);
            if numel(file) ~= 1 || file.bytes ~= r.logSize, return; end  % a later run has the log
            failure = lasterr; %#ok<LERR>
            if strcmp(failure, r.knownError)
                failure = 'it was interrupted, or ended without close()';
                if r.stopped, failure = ''; end
            end
            r.finish(failure);
        end

        function offer(r, params)
            % Declare more parameters, and take up the starting values that were asked for.
            % A later solve that starts one of them at another value has its way.
            names = fieldnames(params);
            added = struct();
            values = struct();
            for i = 1:numel(names)
                name = names{i};
                value = double(params.(name).value);
                if ~isfield(r.params, name)
                    added.(name) = params.(name);
                    if isfield(r.requested, name), values.(name) = r.requested.(name); end
                elseif isfield(r.offered, name) && r.offered.(name) ~= value
                    values.(name) = value;
                end
                r.offered.(name) = value;
            end
            if ~isempty(fieldnames(added)), r.write(['{"geotune":"declare","params":[' r.declareAll(added) ']}']); end
            if ~isempty(fieldnames(values)), r.apply(values); end
            r.changed = setdiff(r.changed, names);  % the solver has had no chance to read them
        end

        function value = untimed(r, measure)
            % Call measure, and leave its time out of the run's seconds.
            began = tic;
            value = measure();
            r.resumed = r.resumed + toc(began);
        end
    end

    methods (Access = private)
        function text = declareAll(r, params)
            names = fieldnames(params);
            declared = cell(1, numel(names));
            for i = 1:numel(names)
                [declared{i}, value] = r.declare(names{i}, params.(names{i}));
                r.params.(names{i}) = value;
            end
            text = strjoin(declared, ',');
        end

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
            folder = r.absolute(folder);
            r.controlPath = fullfile(folder, 'control.jsonl');
            orders = r.read();
            setup = struct();
            r.watched = isempty(orders) || ~isfield(orders{1}, 'protocol');
            if ~r.watched
                setup = orders{1};
                r.offset = 0;
                if setup.protocol ~= 1
                    error('geotune:protocol', 'geotune speaks protocol %d and this client 1', setup.protocol);
                end
            end
            r.process = r.processId();
            if r.isWorker(folder), return; end
            if r.isLaterRank()
                if r.watched, return; end
                pause(1);  % the rank may be geotune's own, so only let a first rank go first
            end

            path = fullfile(folder, 'log.jsonl');
            if ~r.create(folder, path) && ~r.watched
                warning('geotune:taken', 'geotune: only a program''s first Run is shown');
                return;
            end
            r.logPath = path;
            setenv('GEOTUNE_OWNER', sprintf('%d:%s', r.process, folder));
        end

        function worker = isWorker(r, folder)
            % Whether this is a pool's worker, or a child of the process that has the log.
            [owner, owned] = strtok(getenv('GEOTUNE_OWNER'), ':');
            worker = (strcmp(owned, [':' folder]) && str2double(owner) ~= r.process) ...
                || (exist('getCurrentTask', 'file') && ~isempty(getCurrentTask()));
        end

        function later = isLaterRank(~)
            names = {'RANK', 'OMPI_COMM_WORLD_RANK', 'PMI_RANK', 'SLURM_PROCID'};
            later = any(str2double(cellfun(@getenv, names, 'UniformOutput', false)) > 0);
        end

        function created = create(r, folder, path)
            % Make the log, for its owner alone. The result is false if it was there already.
            if ~isfolder(folder), [~] = mkdir(folder); end
            created = ~isfile(path);
            if ~isunix, return; end
            % MATLAB has no umask. With set -C, only one of several processes creates the file.
            script = 'umask 077; (set -C; : > "$1") 2> /dev/null || { chmod 600 "$1"; exit 1; }';
            if numel(dir(folder)) == 2, script = ['chmod 700 "$2"; ' script]; end
            [status, ~] = system(['sh -c ' r.quote(script) ' sh ' r.quote(path) ' ' r.quote(folder)]);
            created = status == 0 || ~isfile(path);  % write says why it could not be made
        end

        function text = quote(~, text)
            text = ['''' strrep(text, '''', '''\''''') ''''];
        end

        function id = processId(~)
            if exist('OCTAVE_VERSION', 'builtin')
                id = getpid();
            else
                id = feature('getpid');
            end
        end

        function owns = ownsLog(r)
            % Octave's parallel packages fork, which copies this object.
            owns = ~isempty(r.logPath) && r.process == r.processId();
        end

        function finish(r, failure)
            if ~r.ownsLog(), return; end
            r.reportUnread(r.unread(ismember(r.unread, r.changed)));
            if ~isempty(failure), failure = [',"failure":' jsonencode(failure)]; end
            r.write(['{"geotune":"end"' failure '}']);
            r.logPath = '';
        end

        function reportUnread(r, names)
            if (isempty(names) && isempty(r.unread)) || isequal(names, r.unread), return; end
            r.unread = names;
            r.write(['{"geotune":"unread","names":' jsonencode(names) '}']);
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
            r.logSize = ftell(file);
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
                if r.params.(names{i}) ~= values.(names{i}), r.changed = union(r.changed, names(i)); end
                r.params.(names{i}) = values.(names{i});
                made{i} = sprintf('"%s":%.17g', names{i}, values.(names{i}));
            end
            r.write(['{"geotune":"set","values":{' strjoin(made, ',') '}}']);
        end
    end
end

function array = readArray(file, type)
    % Read the .npy array that starts here.
    fseek(file, 8, 'cof');
    header = fread(file, [1, fread(file, 1, 'uint16')], '*char');
    sizes = regexp(header, '\((.*)\)', 'tokens', 'once');
    shape = sscanf(sizes{1}, '%d,').';
    array = fread(file, prod(shape), type);
    if numel(shape) > 1
        array = permute(reshape(array, fliplr(shape)), numel(shape):-1:1);
    end
end

function matrix = readSparse(file)
    % Read the .npz archive that geotune writes, whose members are uncompressed and in this order.
    shape = readMember(file, 'int64');
    starts = readMember(file, 'int64');
    columns = readMember(file, 'int32') + 1;
    values = readMember(file, 'double');
    rows = repelem(1:shape(1), diff(starts).');
    matrix = sparse(rows(:), columns, values, shape(1), shape(2));
end

function array = readMember(file, type)
    fseek(file, 26, 'cof');
    fseek(file, sum(fread(file, 2, 'uint16')), 'cof');  % the name and the extra field
    array = readArray(file, type);
end
