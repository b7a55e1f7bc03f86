function params = manoptSettings(name, problem, options)
    % The main options that Manopt's function of this name reads at each call, as
    % parameters for geotune.Run. They start at the user's values, or Manopt 8's defaults.
    contraction = {'ls_contraction_factor', 0.5, 1, 'What the line search multiplies a refused step by.'};
    decrease = 'The share of the predicted decrease that a step must achieve.';
    name = strrep(name, '@', '');
    if exist(name, 'file') ~= 2, name = ''; end  % an older Manopt lacks the hook too
    switch name
        case 'linesearch'
            rows = [contraction
                {'ls_suff_decr', 2^-13, 1, decrease}
                {'ls_optimism', 2, Inf, 'The first step tried, over the one that the last decrease suggests.'}];
        case 'linesearch_adaptive'
            rows = [contraction; {'ls_suff_decr', 0.5, 1, decrease}];
        case 'linesearch_hint'
            rows = [contraction; {'ls_suff_decr', 1e-4, 1, decrease}];
        case 'stepsize_sg'
            rows = {'stepsize_init', 0.1, Inf, 'The step, before any decay.'};
            if ~isfield(options, 'stepsize_type') || ~strncmpi(options.stepsize_type, 'fix', 3)
                rows(2, :) = {'stepsize_lambda', 0.1, Inf, 'Step k is init / (1 + init * lambda * k).'};
            end
        case {'trs_tCG', 'trs_tCG_cached'}
            rows = {'kappa', 0.1, 1, 'The inner solve ends once its residual has shrunk by this factor, or more.'
                'theta', 1, Inf, 'The outer iterations aim to converge with order 1 + theta.'
                'maxinner', int32(problem.M.dim()), Inf, 'The most Hessian products in an inner solve.'};
        otherwise
            rows = {};
    end
    params = struct();
    for i = 1:size(rows, 1)
        [setting, value, high, text] = rows{i, :};
        if isfield(options, setting), value = cast(options.(setting), class(value)); end
        params.(setting) = struct('value', value, 'high', max(high, double(value)), 'help', text);
    end
end
