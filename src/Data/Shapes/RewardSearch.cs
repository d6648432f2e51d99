namespace PsOrleans.Data;

/// <summary>Finds the rewards of a sheet that names an arm in each row.</summary>
internal static class RewardSearch
{
    /// <summary>The column of rewards.</summary>
    /// <param name="sheet">The sheet.</param>
    /// <param name="measures">Its columns of numbers that have no other role.</param>
    /// <exception cref="Bandits.BadInputException">There is none, or more than one may be.</exception>
    public static int Choose(Sheet sheet, IReadOnlyList<int> measures)
    {
        var usual = UsualNames.Reward.In(sheet);
        if (usual is [var named])
            return named;
        if (usual.Count > 1)
            throw UsualNames.Reward.Several(sheet, usual.Union(Candidates(sheet, measures)));

        var rest = measures.Where(column => !sheet.MeaningOf(column).IsCount()).ToList();
        return (Candidates(sheet, measures), rest) switch
        {
            ([var only], _) => only,
            ([], [var only]) => only,
            ([], []) when measures is [var only] => only,
            ([], _) => throw UsualNames.Reward.None(sheet, measures.Count > 0 ? measures : sheet.Columns),
            var (several, _) => throw UsualNames.Reward.Several(sheet, several),
        };
    }

    /// <summary>The columns that are named like rewards. A rate beside successes only repeats them.</summary>
    public static List<int> Candidates(Sheet sheet, IReadOnlyList<int> measures)
    {
        var sums = measures.Where(column => sheet.MeaningOf(column).IsReward()).ToList();
        if (sums.Any(column => sheet.MeaningOf(column) is Meaning.Successes or Meaning.Outcome))
            return sums;
        return [.. sums, .. measures.Where(column => sheet.MeaningOf(column).IsAverage())];
    }
}
