% Multiplies its error, which starts at its seed, by 1 - step at each pass.
step = struct('value', 0.25, 'high', 1);
r = geotune.Run('steered', struct('step', step, 'M', int32(5), 'fast', false));
e = double(r.seed);
for k = 1:6
    e = e * (1 - r.params.step);
    if ~r.log('passes', k, 'error', e, 'memory', r.params.M, 'fast', double(r.params.fast)), break; end
end
r.close();
