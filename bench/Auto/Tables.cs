using PsOrleans.Bandits;

namespace PsOrleans.Bench;

/// <summary>Makes up tables like those that users replay.</summary>
internal static class Tables
{
    /// <summary>Arms with their own levels and AR(1) drifts, which may share a season and a drift, and may be skewed.</summary>
    public static double[][] Generate(Rng rng)
    {
        double Between(double low, double high) => low * Math.Pow(high / low, rng.NextDouble());
        double Maybe(double value) => rng.Next(2) * value;
        var rows = (int)Between(800, 5000);
        double[] Drift(double sd, double halfLife)
        {
            var gamma = Math.Pow(0.5, 1 / halfLife);
            var values = new double[rows];
            values[0] = sd * rng.NextNormal();
            for (var row = 1; row < rows; row++)
                values[row] = (gamma * values[row - 1]) + (sd * Math.Sqrt(1 - (gamma * gamma)) * rng.NextNormal());
            return values;
        }

        var common = Drift(Maybe(Between(0.5, 3)), Between(1, 200));
        var season = Maybe(Between(1, 4));
        var period = Between(20, 500);
        var halfLife = Between(1, 300);
        var skew = Maybe(Between(0.1, 0.3));
        var levelSd = Between(0.2, 1.5);
        var columns = Enumerable.Range(0, (int)Between(2, 7)).Select(_ =>
        {
            var own = Drift(Between(0.4, 2), halfLife * Between(0.3, 3));
            var level = levelSd * rng.NextNormal();
            var swing = season * Between(0.75, 1.33);
            var noise = Between(0.5, 1.5);
            return Enumerable.Range(0, rows)
                .Select(row => level + common[row] + own[row] + (swing * Math.Sin(2 * Math.PI * row / period)))
                .Select(mean => mean + (noise * rng.NextNormal()))
                .Select(value => skew > 0 ? Math.Exp(skew * value) : value)
                .ToArray();
        }).ToArray();
        return [.. Enumerable.Range(0, rows).Select(row => Array.ConvertAll(columns, column => column[row]))];
    }
}
