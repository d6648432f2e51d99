using BitFaster.Caching.Lru;

namespace PsOrleans.Serving;

/// <summary>
/// Applies updates to posteriors, with their models' filters. An arm grain and its agent take the same steps, and so get the
/// same bits.
/// </summary>
internal sealed class PosteriorLearner(ServedCatalog catalog, Clock clock)
{
    // More than any agent uses at once.
    private const int MaxFilters = 3 * ServingLimits.Arms;

    private readonly ClassicLru<string, PosteriorFilter> _filters = new(concurrencyLevel: 1, MaxFilters, StringComparer.Ordinal);

    /// <summary>A model's prior.</summary>
    public Posterior Start(ModelChange first)
    {
        var filter = FilterOf(first.ModelJson);
        filter.Reset();
        return new Posterior { ModelJson = first.ModelJson, Time = first.Time, State = filter.ToArray() };
    }

    /// <summary>Applies an update, unless the posterior is already past it.</summary>
    public void ApplyIfNew(Posterior posterior, PosteriorUpdate update)
    {
        if (update.Time.Position > posterior.Time.Position)
            Apply(posterior, update);
    }

    /// <summary>Drifts a posterior to an update's time, and applies the update.</summary>
    public void Apply(Posterior posterior, PosteriorUpdate update)
    {
        var filter = Load(posterior);
        var elapsed = update.Time.At - posterior.Time.At;
        if (elapsed > 0)
            filter.Drift(elapsed);

        switch (update)
        {
            case RewardUpdate rewards:
                filter.Update(rewards.Rewards, rewards.Context);
                filter.Save(posterior.State);
                break;
            case ModelChange change:
                ChangeModel(posterior, filter, change.ModelJson);
                break;
        }

        posterior.Time = update.Time with
        {
            Position = Math.Max(posterior.Time.Position, update.Time.Position),
            At = Math.Max(posterior.Time.At, update.Time.At),
        };
    }

    /// <summary>Applies rewards from before the posterior's time as if they came now, discounted by their age.</summary>
    /// <param name="posterior">Changed in place.</param>
    /// <param name="update">The rewards.</param>
    /// <param name="earlierOutcome">The provisional outcome that a single reward replaces, if any.</param>
    public void ApplyLate(Posterior posterior, RewardUpdate update, double? earlierOutcome)
    {
        var filter = Load(posterior);
        var weight = filter.WeightAtAge(Math.Max(0, posterior.Time.At - update.Time.At), update.Context);
        if (weight == 0)
            return;

        var rewards = update.Rewards with { Count = weight * update.Rewards.Count };
        if (earlierOutcome is { } earlier)
            filter.Revise(earlier, rewards, update.Context);
        else
            filter.Update(rewards, update.Context);
        filter.Save(posterior.State);
    }

    /// <summary>Gives a belief what a posterior has drifted to by a reading of the agent's clock.</summary>
    public void LoadInto(ServedBelief belief, int index, Posterior posterior, double at) =>
        belief.LoadDrifted(index, posterior.State, Math.Max(0, at - posterior.Time.At), FilterOf(posterior.ModelJson));

    private void ChangeModel(Posterior posterior, PosteriorFilter earlier, string modelJson)
    {
        // The cache has one filter for each model, and a filter cannot inherit from itself.
        var filter = modelJson == posterior.ModelJson ? CreateFilter(modelJson) : FilterOf(modelJson);
        filter.Reset();
        filter.Inherit(earlier);
        posterior.ModelJson = modelJson;
        posterior.State = filter.ToArray();
    }

    private PosteriorFilter Load(Posterior posterior)
    {
        var filter = FilterOf(posterior.ModelJson);
        filter.Load(posterior.State);
        return filter;
    }

    private PosteriorFilter FilterOf(string modelJson) =>
        _filters.GetOrAdd(modelJson, static (json, learner) => learner.CreateFilter(json), this);

    private PosteriorFilter CreateFilter(string modelJson) =>
        ((IServedModel)catalog.Catalog.ReadWritten<Model>(modelJson)).CreateFilter(clock == Clock.Wall);
}
