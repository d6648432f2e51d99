using System.Diagnostics;

namespace PsOrleans.Serving;

/// <summary>Stops the work on a list once it is clear that it cannot end before its caller gives up.</summary>
/// <param name="items">How many items the list has.</param>
/// <param name="arrivedAt">When its request came, as a <see cref="Stopwatch"/> timestamp.</param>
internal sealed class WorkDeadline(int items, long arrivedAt)
{
    /// <summary>A call times out after 30 seconds, which leaves the rest for the commit.</summary>
    public static readonly TimeSpan MaxTime = TimeSpan.FromSeconds(20);

    // The pace is judged from at least so many items, and so much time.
    private const int MinItemsForPace = 32;
    private static readonly TimeSpan MinTimeForPace = TimeSpan.FromSeconds(1);

    private int _done;
    private long _firstDoneAt;

    /// <summary>Counts an item as done.</summary>
    /// <exception cref="AbandonedException">There is no time for the rest.</exception>
    public void CountItem()
    {
        _done++;

        // The first item may have prepared a belief, which the others need not.
        if (_done == 1)
            _firstDoneAt = Stopwatch.GetTimestamp();
        if (_done == items)
            return;

        var elapsed = Stopwatch.GetElapsedTime(_firstDoneAt);
        if (_done > MinItemsForPace && elapsed > MinTimeForPace && elapsed / _done * items > MaxTime)
        {
            var fitting = (int)(_done * (MaxTime / elapsed) / 2);
            throw new AbandonedException(new ServingException(
                Refusal.BadInput,
                FormattableString.Invariant(
                    $"this agent cannot take {items:N0} items in time, and took none. Send at most {fitting:N0} at a time.")));
        }

        if (Stopwatch.GetElapsedTime(arrivedAt) > MaxTime)
            throw new AbandonedException(new ServingException(Refusal.Unavailable, "there was no time to finish. Try again."));
    }
}

/// <summary>
/// A request was given up half done. Nothing of its batch is committed, and the agent starts again from its journal.
/// </summary>
internal sealed class AbandonedException(ServingException refusal) : Exception(refusal.Message)
{
    public ServingException Refusal => refusal;
}
