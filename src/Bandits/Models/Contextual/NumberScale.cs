using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>Where a field's numbers have lain, and the logarithms of their sizes. Servers store it.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct NumberScale : IBucketEntry
{
    // Smaller sizes count as zero.
    private const double MinSize = 1e-300;

    private Standardiser _values;
    private Standardiser _logarithms;

    public double Time { get; set; }

    public readonly double Uses => _values.Count;

    /// <summary>Takes in a finite number. Returns its z-score, and that of its size's logarithm, or null for zero.</summary>
    public (double Score, double? LogScore) Add(double value)
    {
        // No difference between quarters of finite numbers overflows.
        var score = _values.Add(value / 4);
        var size = Math.Abs(value);
        return (score, size < MinSize ? null : _logarithms.Add(VectorMath.Log(VectorMath.Of(size))[0]));
    }

    /// <summary>A running mean and standard deviation that squares no value, and so suits numbers of any size.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct Standardiser
    {
        private const double MaxScore = 4;

        // Once there are so many values, one that lies further out than so many standard deviations counts as lying there.
        private const double SettledCount = 10;
        private const double MaxOutlier = 16;

        private double _mean;
        private double _sd;

        public double Count { get; private set; }

        /// <summary>With s = 1/n, a deviation δ moves the mean by sδ and makes the variance (1 − s)(σ² + sδ²).</summary>
        public double Add(double value)
        {
            Count++;
            var deviation = value - _mean;
            if (Count > SettledCount && _sd > 0)
                deviation = Math.Clamp(deviation, -MaxOutlier * _sd, MaxOutlier * _sd);

            var share = 1 / Count;
            _mean += share * deviation;
            var unit = Math.Max(_sd, Math.Abs(deviation));
            if (unit == 0)
                return 0;

            var sd = _sd / unit;
            var distance = deviation / unit;
            _sd = unit * Math.Sqrt((1 - share) * ((sd * sd) + (share * distance * distance)));
            return _sd > 0 ? Math.Clamp((1 - share) * deviation / _sd, -MaxScore, MaxScore) : 0;
        }
    }
}
