using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Puts a log's rows in order of time, and shuffles those whose order within a time only reflects a sort.</summary>
/// <param name="sheet">The sheet.</param>
/// <param name="columns">Its arms and rewards.</param>
/// <param name="timeline">Its times.</param>
/// <param name="hasFixedSplit">Whether the arms were split at random, so that rows grouped by arm must have been sorted.</param>
internal sealed class LogOrder(Sheet sheet, LogColumns columns, Timeline timeline, bool hasFixedSplit)
{
    /// <summary>The log in its new order, and whether that order says nothing about time.</summary>
    /// <param name="log">The rows in the file's order.</param>
    /// <param name="order">The rows to keep, from the earliest to the latest, or null for all as they stand.</param>
    public (PlayLog Log, bool IsUnordered) Apply(PlayLog log, int[]? order)
    {
        log = Select(log, order);

        // A row's number may have been given after the sorting, so it is not a time.
        var hasTimes = timeline.Columns is [var time, ..] && HeaderWords.Fold(time.Name) is not ("row" or "index" or "unnamed0");
        bool StartsTime(int row) => hasTimes && timeline.Compare(order?[row - 1] ?? row - 1, order?[row] ?? row) != 0;
        var isOneTime = !Enumerable.Range(1, log.Rows - 1).Any(StartsTime);

        var isByReward = OutcomeOrder.IsSortedByReward(log, StartsTime);
        var isByArm = hasFixedSplit && isOneTime && OutcomeOrder.IsSortedByArm(log);
        if (!isByReward && !isByArm)
            return (log, false);

        var column = sheet.Quote(isByReward ? columns.Reward : columns.Arm);
        sheet.Notice(isOneTime
            ? $"the rows are sorted by {column} and have no times, so they were shuffled, "
                + "and can show nothing about drift. If a column holds times, give --time with it."
            : $"rows with the same time are sorted by {column}, so they were shuffled.");
        return (Select(log, OutcomeOrder.Shuffle(log.Rows, StartsTime)), isOneTime);
    }

    private static PlayLog Select(PlayLog log, int[]? rows)
    {
        if (rows is null)
            return log;
        return new PlayLog(log.Arms, Of(log.Played), Of(log.Rewards), Of(log.Probabilities))
        {
            Offers = Of(log.Offers),
            Weights = Of(log.Weights),
            Slots = Of(log.Slots),
            Contexts = log.Contexts?.Select(rows),
        };

        Memory<T> Of<T>(Memory<T> values) => values.IsEmpty ? values : Array.ConvertAll(rows, row => values.Span[row]);
    }
}
