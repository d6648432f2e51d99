using static System.FormattableString;

namespace PsOrleans.Serving;

/// <summary>The values that one field of the context had in recent requests, each by the index of its situation.</summary>
internal sealed class CommonValues
{
    private const int MaxShown = 5;

    // More distinct numbers than are shown are cut into so many ranges.
    private const int Ranges = 3;

    private readonly List<(string Value, int Situation)> _categories = [];
    private readonly List<(double Value, int Situation)> _numbers = [];

    /// <param name="category">The value, or null for a number.</param>
    /// <param name="number">The number.</param>
    /// <param name="situation">Where it was.</param>
    public void Add(string? category, double number, int situation)
    {
        if (category is null)
            _numbers.Add((number, situation));
        else
            _categories.Add((category, situation));
    }

    /// <summary>
    /// The commonest categories, and then the numbers in ascending order. A value that never recurs is left out.
    /// </summary>
    public FieldValueState[] WithBestArms(BeliefSummary beliefs, Goal goal)
    {
        var categories = _categories.GroupBy(each => each.Value, each => each.Situation)
            .Where(group => group.Count() > 1 || _categories.Count <= MaxShown)
            .OrderByDescending(group => group.Count())
            .Take(MaxShown)
            .Select(group => (Value: Spelling.Shorten(group.Key), Situations: group.ToList()));
        return
        [
            .. from value in categories.Concat(NumberRanges())
               let share = (double)value.Situations.Count / beliefs.Situations.Count
               select new FieldValueState(value.Value, share, BestArm(beliefs, value.Situations, goal)),
        ];
    }

    // Arms may come and go, so each is judged by how far it stood above the others that were on offer with it.
    private static string BestArm(BeliefSummary beliefs, List<int> situations, Goal goal)
    {
        Dictionary<string, double> advantages = [];
        foreach (var index in situations)
        {
            var offer = beliefs.Situations[index].Offer;
            var means = beliefs.Means[index];
            var average = offer.Indexes.Average(arm => means[arm]);
            foreach (var arm in offer.Indexes)
            {
                var name = offer.NameOf(arm);
                advantages[name] = advantages.GetValueOrDefault(name) + (goal.Sign() * (means[arm] - average));
            }
        }

        return advantages.MaxBy(arm => arm.Value).Key;
    }

    private static string Text(double number) => Invariant($"{number:G10}");

    private IEnumerable<(string Value, List<int> Situations)> NumberRanges()
    {
        var sorted = _numbers.OrderBy(each => each.Value).ToList();
        var isFew = sorted.DistinctBy(each => each.Value).Count() <= MaxShown;
        double RangeOf(double number) => isFew ? number : Ranges * sorted.FindIndex(each => each.Value == number) / sorted.Count;

        foreach (var range in sorted.GroupBy(each => RangeOf(each.Value)))
        {
            var low = range.First().Value;
            var high = range.Last().Value;
            yield return (low == high ? Text(low) : $"{Text(low)} to {Text(high)}", [.. range.Select(each => each.Situation)]);
        }
    }
}
