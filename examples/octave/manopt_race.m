% One of Manopt's solvers, on the leading eigenvector or subspace of a table.
% Manopt must be on the path. SOLVER names the solver, by default trustregions.
%
%   geotune --preset pca-quick --program 'env SOLVER=rlbfgs octave-cli manopt_race.m'

solver = getenv('SOLVER');
if isempty(solver), solver = 'trustregions'; end
r = geotune.Run(['Manopt ' solver]);
if isempty(r.problem) || ~any(strcmp(r.problem.name, {'eigen', 'pca'})) || isfield(r.problem, 'weights')
    error('give geotune a table without weights, such as --preset pca-quick');
end
rng(r.seed);
D = r.load('data');
start = r.load('start');
N = size(D, 1);

problem.M = grassmannfactory(size(start, 1), size(start, 2));
problem.cost = @(X) -norm(D * X, 'fro')^2 / N;
problem.egrad = @(X) -2 * D' * (D * X) / N;
problem.ehess = @(X, U) -2 * D' * (D * U) / N;
problem.ncostterms = N;
problem.partialegrad = @(X, rows) -2 * D(rows, :)' * (D(rows, :) * X) / numel(rows);

[problem, options] = r.manopt(problem, struct('verbosity', 0, 'batchsize', 100));
X = feval(solver, problem, start, options);
r.close();
