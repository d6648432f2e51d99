namespace PsOrleans.Bandits;

/// <summary>A checked experiment, cut into shards.</summary>
internal sealed class Plan
{
    // Curves of a huge experiment get fewer points, so that all of them together hold about this many values.
    private const double CurveBudget = 2_000_000;

    /// <param name="experiment">The experiment.</param>
    /// <param name="isCoarse">Whether to cut as the first release did, so that its stored shards fit.</param>
    /// <exception cref="BadInputException">The experiment is not valid.</exception>
    public Plan(Experiment experiment, bool isCoarse = false)
    {
        Check(experiment);
        Experiment = experiment;
        var series = experiment.Environments.Sum(model =>
            (double)TallyLayout.SeriesOnCurves(experiment.Measures, model.ArmCount));
        var points = (int)Math.Clamp(CurveBudget / (series * experiment.Policies.Count), 1, experiment.Points);
        var resolved = experiment.Environments.Select(model => Resolve(experiment with { Points = points }, model));
        Environments = [.. resolved.Select(each => new EnvironmentPlan(each, isCoarse))];
        Steps = Environments.Sum(environment => environment.Steps(experiment.Trials));
    }

    public Experiment Experiment { get; }

    public string Name => Experiment.Name ?? "experiment";

    public IReadOnlyList<EnvironmentPlan> Environments { get; }

    /// <summary>Whether any of its shards differ from those of the coarse cut.</summary>
    public bool HasFineShards => Environments.Any(environment => environment.HasFineShards);

    /// <summary>The decisions in the whole experiment. A long could overflow within the limits.</summary>
    public double Steps { get; }

    /// <summary>Turns the tally of every environment, in order, into the result.</summary>
    public ExperimentResult Summarize(IEnumerable<Tally> tallies)
    {
        List<TallyReader> readers = [.. Environments.Zip(tallies, (environment, tally) => new TallyReader(environment, tally))];
        return new ExperimentResult(
            Name,
            Experiment.Seed,
            [.. readers.SelectMany(each => each.Cells())],
            [.. readers.SelectMany(each => each.Comparisons())])
        {
            Tallies = readers,
        };
    }

    private static void Check(Experiment experiment)
    {
        Field at = default;
        Field environments = at["environments"];
        Field policies = at["policies"];
        at["name"].RequireName(experiment.Name);
        at["horizon"].RequireBetween(experiment.Horizon, 1, Limits.Horizon);
        at["trials"].RequireBetween(experiment.Trials, 1, Limits.Trials);
        at["points"].RequireBetween(experiment.Points, 1, Limits.Points);
        at["measures"].Require(
            experiment.Measures.Count > 0, "the list is empty. Name one or more of reward, regret and exploration.");
        environments.Require(experiment.Environments.Count > 0, "the list is empty. Give at least one environment.");
        policies.Require(experiment.Policies.Count > 0, "the list is empty. Give at least one policy, such as ps.");
        policies.RequireAtMost(experiment.Policies.Count, Limits.Policies, "policies");
        environments.RequireAtMost((double)experiment.Environments.Count * experiment.Policies.Count, Limits.Cells, "cells");

        double arms = 0;
        foreach (var (index, model) in experiment.Environments.Index())
        {
            model.Check(environments[index]);
            if (!model.HasEnvironment)
            {
                throw environments[index]["model"].Error(
                    $"{model.Kind} can be assumed, but not simulated. Put it under a policy's 'assume'.");
            }

            arms += (double)model.ArmCount * experiment.Policies.Count;
            environments.RequireAtMost(arms, Limits.ArmsOverAllCells, "arms or more over all cells");
        }

        foreach (var (index, policy) in experiment.Policies.Index())
            policies[index]["name"].RequireName(policy.Name);
        environments.RequireDistinct(experiment.Environments.Select(model => model.DisplayName), "environments");
        policies.RequireDistinct(experiment.Policies.Select(policy => policy.DisplayName), "policies");
    }

    private static Experiment Resolve(Experiment experiment, Model model)
    {
        var at = new Field("horizon");
        var name = model.DisplayName;
        var horizon = experiment.Horizon ?? model.Length
            ?? throw at.Error($"environment '{name}' has no length of its own. Add the steps in a trial, as in 'horizon: 1000'.");
        at.RequireBetween(horizon, 1, model.MaxHorizon);
        if (horizon > model.Length)
        {
            throw at.Error(
                $"{horizon} is more than the {model.Length} steps of environment '{name}'. Lower it, or leave it out.");
        }

        var setting = new Setting(model, horizon);
        return experiment with
        {
            Horizon = horizon,
            Points = (int)Math.Min(experiment.Points, horizon),
            Environments = [model],
            Policies = [.. experiment.Policies.Select((policy, index) => policy.Resolve(setting, new Field("policies")[index]))],
        };
    }
}
