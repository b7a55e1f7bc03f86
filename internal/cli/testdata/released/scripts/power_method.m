% The power method on geotune's table, which logs points for geotune to measure.
r = geotune.Run('power', struct());
D = r.load('data');
z = r.load('start');
while r.log('point', z)
    z = D' * (D * z);
    z = z / norm(z);
end
r.close();
