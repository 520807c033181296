% Random numbers, drawn while compiling.

% Each value of a range or a set is equally likely.
function float: uniform(float: low, float: high) = low + hb_random() * (high - low);
function int: uniform(int: low, int: high) = low + floor(hb_random() * (high - low + 1));
function $$E: uniform(set of $$E: S) = set2array(S)[uniform(1, card(S))];

% True with the probability `p`, and the number of such trials that are true.
test bernoulli(float: p) = hb_random() < p;
function int: binomial(int: trials, float: p) = count(i in 1..trials)(bernoulli(p));

% Continuous distributions, each drawn from simpler ones.
function float: exponential(float: rate) = -ln(1.0 - hb_random()) / rate;
function float: normal(float: mean, float: deviation) =
  mean + deviation * sqrt(exponential(0.5)) * cos(2.0 * acos(-1.0) * hb_random());
function float: lognormal(float: mean, float: deviation) = exp(normal(mean, deviation));
function float: cauchy(float: mean, float: scale) = mean + scale * tan(acos(-1.0) * (hb_random() - 0.5));
function float: weibull(float: shape, float: scale) = scale * pow(exponential(1.0), 1.0 / shape);

% By Marsaglia and Tsang's method.
function float: gamma(float: shape, float: scale) =
  if shape < 1.0 then gamma(shape + 1.0, scale) * pow(hb_random(), 1.0 / shape)
  else let { float: d = shape - 1.0 / 3.0; float: z = normal(0.0, 1.0);
    float: v = pow(1.0 + z / sqrt(9.0 * d), 3.0) } in
    if v > 0.0 /\ -exponential(1.0) < z * z / 2.0 + d - d * v + d * ln(v) then d * v * scale
      else gamma(shape, scale) endif
  endif;

% The distributions of statistical tests, by their degrees of freedom.
function float: chisquared(float: n) = gamma(n / 2.0, 2.0);
function float: tdistribution(float: n) = normal(0.0, 1.0) / sqrt(chisquared(n) / n);
function float: fdistribution(float: m, float: n) = (chisquared(m) / m) / (chisquared(n) / n);

% The number of events in a time in which `mean` are expected.
function int: poisson(float: mean) =
  let { float: left = mean - exponential(1.0) } in if left < 0.0 then 0 else 1 + poisson(left) endif;

% A position from 0, as likely as its weight.
function int: discrete_distribution(array[int] of int: weights) =
  let { int: drawn = uniform(1, sum(weights)) } in count(i in index_set(weights))(sum(weights[..i]) < drawn);
