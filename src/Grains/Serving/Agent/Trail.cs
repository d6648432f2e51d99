using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>
/// A bounded record of an agent's past beliefs, finer the nearer the present. It is only for show: the journal does not make it
/// again, so a crash leaves a gap since the last snapshot.
/// </summary>
internal sealed record Trail
{
    public const int MaxArms = 16;

    private const int MaxGlimpses = 160;

    // A glimpse is due after so many milliseconds, or sooner once the steps have grown by this share.
    private const int Interval = 500;
    private const double Growth = 0.02;

    public List<Glimpse> Glimpses { get; init; } = [];

    public long Time { get; set; }

    public bool IsDue(long step, long time) =>
        Glimpses is [] || time - Time >= Interval || step > (1 + Growth) * Glimpses[^1].Moment.Step;

    /// <summary>When it is full, it drops the glimpse that leaves the smallest gap for the square root of its age.</summary>
    public void Add(Glimpse glimpse, long time)
    {
        Glimpses.Add(glimpse);
        Time = time;
        if (Glimpses.Count > MaxGlimpses)
        {
            Glimpses.RemoveAt(
                Enumerable.Range(1, MaxGlimpses - 1).MinBy(i => (At(i + 1) - At(i - 1)) / Math.Sqrt(1 + At(^1) - At(i))));
        }

        double At(Index index) => Glimpses[index].Moment.At;
    }
}
