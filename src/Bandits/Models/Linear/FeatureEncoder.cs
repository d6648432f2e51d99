namespace PsOrleans.Bandits;

/// <summary>
/// A decision's context is a row of features for each arm, one after another. A request gives rows by the arm's name, and the
/// other arms keep the features that they were listed with.
/// </summary>
internal sealed class FeatureEncoder(FeatureModel model, ArmLookup arms) : ContextEncoder
{
    private readonly int _size = model.Weights.Count;

    /// <summary>The listed features, with zeros for an arm that has none.</summary>
    public override double[] DefaultContext => field ??= [.. model.Arms.SelectMany(arm => arm.Features ?? new double[_size])];

    public override int SummarySize => _size * _size;

    public override double[] EncodeDecision(RawContext request, int[] offered)
    {
        var at = new Field("features");
        RequireNoNames(request.NamedFeatures, at);
        var given = request.Features?.ToDictionary(row => arms.IndexOf(row.Key, at), row => row.Value) ?? [];
        var context = new double[arms.Count * _size];
        foreach (var arm in offered.Union(given.Keys))
        {
            var row = CheckedRow(arm, given.GetValueOrDefault(arm), at[Spelling.Shorten(arms.Names[arm])]);
            row.CopyTo(context, arm * _size);
        }

        return context;
    }

    public override double[] ContextOfArm(double[] decisionContext, int armIndex, int slot) =>
        decisionContext.AsSpan(armIndex * _size, _size).ToArray();

    public override double[] EncodeObservation(int armIndex, RawObservation observation, Field at)
    {
        RequireNoNames(observation.NamedFeatures, at["features"]);
        return CheckedRow(armIndex, observation.Features, at["features"]);
    }

    /// <summary>The statistic is the Gram matrix ΦᵀΦ of the offered arms' rows.</summary>
    public override void AddToSummary(Span<double> summary, double weight, double[] decisionContext, int[] offered)
    {
        foreach (var arm in offered)
        {
            var row = decisionContext.AsSpan(arm * _size, _size);
            for (var i = 0; i < _size; i++)
            {
                for (var j = 0; j < _size; j++)
                    summary[(i * _size) + j] += weight * (row[i] * row[j]);
            }
        }
    }

    private static void RequireNoNames(string? namedFeatures, Field at) =>
        at.Require(namedFeatures is null, "this model's features are lists of numbers. For named ones, use contextual.");

    private double[] CheckedRow(int armIndex, IReadOnlyList<double>? given, Field at)
    {
        var features = given ?? model.Arms[armIndex].Features;
        at.Require(features is not null, "the arm was listed with no features. Give them here.");
        at.RequireOneEach(features.Count, _size, "weights");
        at.RequireEachBetween(features, -Limits.Reward, Limits.Reward);
        return [.. features];
    }
}
