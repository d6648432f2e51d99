using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Warns of rewards that are named like costs, and are about to be maximized.</summary>
internal static class CostNotice
{
    private const int MaxNames = 3;

    /// <summary>Whether all these columns look like costs. Costs that are already negative do not.</summary>
    public static bool Check(Sheet sheet, IReadOnlyList<int> rewards)
    {
        if (!rewards.All(column => HeaderWords.IsCost(sheet.Header[column]))
            || rewards.All(column => sheet.SampleOf(column).Numbers.Any(value => value < 0)))
        {
            return false;
        }

        if (sheet.Options is { Goal: Goal.Maximize, Use: not DataUse.Table })
        {
            var names = Quoted.List(rewards.Select(sheet.NameOf), MaxNames);
            sheet.Notice($"the rewards in {names} look like costs, but higher rewards count as better. "
                + "If lower is better, give --minimize.");
        }

        return true;
    }
}
