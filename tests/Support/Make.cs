using PsOrleans.Data;

namespace PsOrleans.Tests;

/// <summary>Short ways to write the bandits and experiments of the tests.</summary>
internal static class Make
{
    public static Ar1Arm Arm(double gamma, double sd = 1, double noise = 1, double mean = 0) =>
        new() { Gamma = gamma, Sd = sd, Noise = noise, Mean = mean };

    public static Ar1Model Ar1(params Ar1Arm[] arms) => new() { Arms = arms };

    /// <summary>The paper's bandit in which one arm's information lasts and the other's does not.</summary>
    public static Ar1Model Durability => Ar1(Arm(0.1), Arm(0.9));

    public static Experiment Experiment(Model model, long? horizon, long trials, params Policy[] policies) =>
        new() { Horizon = horizon, Trials = trials, Environments = [model], Policies = policies };

    public static Model Model(string yaml) => Yaml($"{{ horizon: 1, policies: random, environments: {yaml} }}").Environments[0];

    /// <summary>A model that need not be one that can be simulated. It is not checked.</summary>
    public static Model Assumption(string yaml) => Catalog.BuiltIn.ReadWritten<Model>(Json(yaml));

    public static AutoModel Auto(int arms) => new() { Arms = [new() { Count = arms }] };

    public static Policy Policy(string yaml) => Catalog.BuiltIn.ReadWritten<Policy>(Json(yaml));

    public static string Json(string yaml) => YamlTree.Parse(yaml).Root!.ToJsonString();

    public static ModulatedModel Modulated(Prior prior, double redraw) =>
        new() { Arms = [new() { Prior = prior, Redraw = redraw }] };

    public static Experiment Yaml(string text) => ExperimentFile.Parse("test.yaml", text, Catalog.BuiltIn);

    public static EnvironmentPlan SinglePlan(this Experiment experiment) => new Plan(experiment).Environments.Single();

    public static ExperimentResult RunForReward(this Experiment experiment) =>
        (experiment with { Measures = [Measure.Reward] }).Run();

    public static string CellsOf(ExperimentResult result) => System.Text.Json.JsonSerializer.Serialize(result.Cells);

    public static Cell Cell(this ExperimentResult result, string policy) => result.Cells.Single(cell => cell.Policy == policy);

    public static double Probability(this Agent agent, int arm, int[]? offered, int draws)
    {
        var probabilities = new double[agent.ArmCount];
        agent.GetProbabilities(offered, draws, probabilities);
        return probabilities[arm];
    }
}
