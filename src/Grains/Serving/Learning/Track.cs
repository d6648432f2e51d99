using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>An agent's copy of one arm grain's posterior.</summary>
/// <param name="settled">The posterior to start from.</param>
/// <param name="stored">The position at which the arm grain holds it.</param>
internal sealed class Track(Posterior settled, long stored)
{
    private List<Lesson> _unsent = [];
    private long _sent = stored;

    /// <summary>
    /// With every lesson up to the oldest open decision. The arm grain holds the same after the next checkpoint.
    /// </summary>
    public Posterior Settled { get; } = settled;

    /// <summary>With the rewards that came after, too.</summary>
    public Posterior Current { get; set; } = settled.Copy();

    /// <summary>Whether a lesson came out of order, so that <see cref="Current"/> lacks it.</summary>
    public bool IsStale { get; set; } = true;

    public void Remember(in Lesson lesson) => _unsent.Add(lesson);

    /// <summary>The lessons that the arm grain lacks, and the position that they follow.</summary>
    public (long After, Lesson[] Lessons) TakeUnsent()
    {
        var taken = (_sent, _unsent.ToArray());
        (_sent, _unsent) = (Settled.Moment.Position, []);
        return taken;
    }
}
