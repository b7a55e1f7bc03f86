% The power method with momentum, for the leading eigenvector.
%
%   geotune --preset eig-quick --program 'octave-cli power_method.m'
%
% For MATLAB the command is 'matlab -batch power_method'.

momentum = struct('value', 0.1, 'low', 0, 'high', 1, ...
    'help', 'Best near a quarter of the squared ratio of the two leading eigenvalues.');
r = geotune.Run('Octave power method', struct('momentum', momentum));
if isempty(r.problem) || ~strcmp(r.problem.name, 'eigen')
    error('give geotune a table, such as --preset eig-quick');
end
D = r.load('data');
z = r.load('start');
weights = ones(size(D, 1), 1);
if isfield(r.problem, 'weights'), weights = r.load('weights'); end

previous = zeros(size(z));
for k = 1:1000
    Cz = D' * (weights .* (D * z));
    next = Cz / (z' * Cz) - r.params.momentum * previous;
    previous = z / norm(next);
    z = next / norm(next);
    if ~r.log('passes', k, 'point', z), break; end
end
r.close();
