namespace PsOrleans.Serving;

/// <summary>
/// Applies updates to posteriors, with their models' filters. An arm grain and its agent take the same steps, and so get the
/// same bits.
/// </summary>
internal sealed class PosteriorLearner(ServedCatalog catalog, Clock clock)
{
    // More than any agent uses at once, so only one whose parameters keep changing gets here.
    private const int MaxFilters = 3 * ServingLimits.Arms;

    private readonly Dictionary<string, IPosteriorFilter> _filters = [];
    private (string ModelJson, IPosteriorFilter Filter)? _lastUsed;

    public PartLayout PartsOf(string modelJson) => FilterOf(modelJson).Parts;

    /// <summary>A model's prior.</summary>
    public Posterior Start(ModelChange first) => new()
    {
        ModelJson = first.ModelJson,
        Time = first.Time,
        State = FilterOf(first.ModelJson).Prior(),
        Parts = PartsOf(first.ModelJson) == PartLayout.None ? null : [],
    };

    /// <summary>Applies an update, unless the posterior is already past it.</summary>
    public void ApplyIfNew(Posterior posterior, PosteriorUpdate update)
    {
        if (update.Time.Position > posterior.Time.Position)
            Apply(posterior, update);
    }

    /// <summary>Drifts a posterior to an update's time, and applies the update.</summary>
    public void Apply(Posterior posterior, PosteriorUpdate update)
    {
        var filter = FilterOf(posterior.ModelJson);
        var time = TimeOf(posterior, update.Time.At);
        switch (update)
        {
            case RewardUpdate rewards:
                filter.Update(posterior.State, posterior, rewards.ArmId, time, rewards.Rewards, rewards.Context);
                break;
            case ModelChange change:
                // The cache has one filter for each model, and a filter cannot inherit from itself.
                var heir = change.ModelJson == posterior.ModelJson ? CreateFilter(change.ModelJson) : FilterOf(change.ModelJson);
                posterior.State = heir.Inherit(filter, posterior.State, time.Elapsed);
                posterior.ModelJson = change.ModelJson;
                break;
            case ArmRemoval removal:
                posterior.RemovePart(removal.ArmId);
                break;
        }

        posterior.Time = update.Time with { Position = Math.Max(posterior.Time.Position, update.Time.Position), At = time.At };
    }

    /// <summary>Applies rewards from before the posterior's time as if they came now, discounted by their age.</summary>
    /// <param name="posterior">Changed in place.</param>
    /// <param name="update">The rewards.</param>
    /// <param name="earlierOutcome">The provisional outcome that a single reward replaces, if any.</param>
    public void ApplyLate(Posterior posterior, RewardUpdate update, double? earlierOutcome)
    {
        var time = (update.Time.At, Age: Math.Max(0, posterior.Time.At - update.Time.At));
        var filter = FilterOf(posterior.ModelJson);
        filter.UpdateLate(posterior.State, posterior, time, update.Rewards, earlierOutcome, update.Context);
    }

    /// <summary>What a posterior has drifted to by a reading of the agent's clock.</summary>
    /// <param name="posterior">The posterior.</param>
    /// <param name="armIds">The agent's arms.</param>
    /// <param name="at">The reading.</param>
    public PosteriorView View(Posterior posterior, int[] armIds, double at)
    {
        var filter = FilterOf(posterior.ModelJson);
        var state = filter.Drifted(posterior.State, TimeOf(posterior, at).Elapsed);
        var armStates = filter.Parts == PartLayout.ByArm ? Array.ConvertAll(armIds, posterior.Find) : [];
        return new PosteriorView(state, armStates, posterior, at);
    }

    private static FilterTime TimeOf(Posterior posterior, double at) =>
        new(Math.Max(posterior.Time.At, at), Math.Max(0, at - posterior.Time.At));

    private IPosteriorFilter FilterOf(string modelJson)
    {
        // Most agents have one model for all arms, and comparing it is quicker than hashing it.
        if (_lastUsed is var (lastJson, lastFilter) && lastJson == modelJson)
            return lastFilter;

        if (!_filters.TryGetValue(modelJson, out var filter))
        {
            if (_filters.Count == MaxFilters)
                _filters.Clear();
            filter = CreateFilter(modelJson);
            _filters[modelJson] = filter;
        }

        _lastUsed = (modelJson, filter);
        return filter;
    }

    private IPosteriorFilter CreateFilter(string modelJson) => catalog.ReadModel(modelJson).CreateFilter(clock == Clock.Wall);
}
