using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>How much a field matters to the choice of an arm.</summary>
/// <param name="Field">The <see cref="FieldValue.Field"/>.</param>
/// <param name="IsOfArms">Whether it is the arms' name or one of their features. Otherwise it is the context's.</param>
/// <param name="Probability">
/// The probability that its weights are not zero. It has a group of weights with each field of the other side, and this is the
/// highest of theirs.
/// </param>
/// <param name="Size">The root mean square of its effect on recent plays, in the rewards' unit.</param>
/// <param name="HalfLife">The half-life of that group, in the unit of the clock, or null if they probably do not drift.</param>
internal sealed record FieldEffect(double Field, bool IsOfArms, double Probability, double Size, double? HalfLife)
{
    /// <summary>The effect of each field in a context, and then of each that its arms have.</summary>
    public static List<FieldEffect> Of(WeightGrid grid, in RewardRange range, IPosteriorParts parts, EncodedContext context)
    {
        var contextFields = context.Values.ToArray().DistinctBy(value => value.Field).ToList();
        List<FieldValue> armValues = [];
        foreach (var arm in context.Arms)
            armValues.AddRange(arm.Values);
        var armFields = armValues.DistinctBy(value => value.Field).ToList();

        ulong[] contextKeys = [Term.Constant.Field, .. contextFields.SelectMany(KeysOf)];
        ulong[] armKeys = [.. armFields.SelectMany(KeysOf)];
        var unit = Math.Abs(range.Width) * range.ClampedMean * (1 - range.ClampedMean);

        FieldEffect Effect(FieldValue value, bool isOfArms, ulong[] left, ulong[] right)
        {
            var groups = left.SelectMany(_ => right, Term.Pair).Select(key => Find(parts, key)).OfType<WeightGroup>().ToList();
            var likeliest = groups.Select(group => group.Posterior)
                .DefaultIfEmpty(grid.Prior(isOfArms))
                .MinBy(posterior => posterior[WeightGrid.ZeroLane]);
            var size = unit * Math.Sqrt(groups.Sum(group => group.MeanSquare));
            return new FieldEffect(value.Field, isOfArms, 1 - likeliest[WeightGrid.ZeroLane], size, HalfLifeOf(grid, likeliest));
        }

        return
        [
            .. contextFields.Select(value => Effect(value, isOfArms: false, KeysOf(value), armKeys)),
            .. armFields.Select(value => Effect(value, isOfArms: true, contextKeys, KeysOf(value))),
        ];
    }

    private static ulong[] KeysOf(FieldValue value) =>
        value.IsNumber ? [Term.FieldOf(value), Term.BinFieldOf(value)] : [Term.FieldOf(value)];

    private static WeightGroup? Find(IPosteriorParts parts, ulong key)
    {
        ref readonly var group = ref ContextualTables.Groups.Find(parts, key);
        return Unsafe.IsNullRef(in group) ? null : group;
    }

    /// <summary>The geometric mean over the hypotheses with drift, if those are likely enough.</summary>
    private static double? HalfLifeOf(WeightGrid grid, Single16 posterior)
    {
        const double Likely = 0.8;
        var drifting = Enumerable.Range(0, Single16.Count).Where(lane => double.IsFinite(grid.HalfLife(lane))).ToList();
        var probability = drifting.Sum(lane => posterior[lane]);
        return probability < Likely
            ? null
            : Math.Exp(drifting.Sum(lane => posterior[lane] * Math.Log(grid.HalfLife(lane))) / probability);
    }
}
