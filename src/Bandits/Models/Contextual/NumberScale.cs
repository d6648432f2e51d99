using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>
/// The running mean and standard deviation of a field's numbers, and of the logarithms of their sizes. Servers store it.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal struct NumberScale : IBucketEntry
{
    // Smaller sizes count as zero.
    private const double MinSize = 1e-300;

    // Numbers are divided by this, so that no difference between two of them overflows.
    private const double Divisor = 4;

    private Standardiser _values;
    private Standardiser _logarithms;

    public double Time { get; set; }

    public readonly double Uses => _values.Count;

    /// <summary>The logarithm of a finite number's size, or null for zero.</summary>
    public static double? LogSize(double value) => Math.Abs(value) < MinSize ? null : VectorMath.Log(Math.Abs(value));

    public readonly double Score(double value) => _values.Score(value / Divisor);

    public readonly double LogScore(double logSize) => _logarithms.Score(logSize);

    public void Add(double value, double? logSize)
    {
        _values.Add(value / Divisor);
        if (logSize is not null)
            _logarithms.Add(logSize.Value);
    }

    /// <summary>A running mean and standard deviation that squares no value, and so suits numbers of any size.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct Standardiser
    {
        private const double MaxScore = 4;

        // Once there are this many values, a new one is clipped to this many standard deviations from the mean.
        private const double SettledCount = 10;
        private const double MaxOutlier = 16;

        private double _mean;
        private double _sd;

        public double Count { get; private set; }

        /// <summary>A value's z-score. A few values say little of their spread, so they bound it more tightly.</summary>
        public readonly double Score(double value)
        {
            var limit = double.MinNative(MaxScore, Count / 2);
            return _sd > 0 ? double.ClampNative((value - _mean) / _sd, -limit, limit) : 0;
        }

        /// <summary>With s = 1/n, a deviation δ moves the mean by sδ and makes the variance (1 − s)(σ² + sδ²).</summary>
        public void Add(double value)
        {
            Count++;
            var deviation = value - _mean;
            if (Count > SettledCount && _sd > 0)
                deviation = Math.Clamp(deviation, -MaxOutlier * _sd, MaxOutlier * _sd);

            var share = 1 / Count;
            _mean += share * deviation;
            var unit = Math.Max(_sd, Math.Abs(deviation));
            if (unit == 0)
                return;

            var sd = _sd / unit;
            var distance = deviation / unit;
            _sd = unit * Math.Sqrt((1 - share) * ((sd * sd) + (share * distance * distance)));
        }
    }
}
