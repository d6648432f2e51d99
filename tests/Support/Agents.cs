using PsOrleans.Serving;

namespace PsOrleans.Tests;

/// <summary>A served agent of every model, with three arms that have their default names.</summary>
internal static class Agents
{
    private const string Weights = "weights: [{ gamma: 0.99, sd: 1 }, { mean: 0.2, gamma: 1, sd: 2 }]";
    private const string Featured = "arms: [{ features: [1, 0] }, { features: [0, 1] }, { features: [0.5, -1] }]";

    public static Dictionary<string, string> Models { get; } = new()
    {
        ["ar1"] = "model: ar1, arms: [{ gamma: 0.9, sd: 1, noise: 1 }, { mean: 0.3, gamma: 0.999, sd: 0.5, noise: 1 }, "
            + "{ gamma: 1, sd: 1, noise: 2 }]",
        ["modulated"] =
            "model: modulated, arms: [{ prior: { beta: [1, 2] }, redraw: 0.05 }, { prior: { beta: [2, 2] }, redraw: 0 }, "
            + "{ prior: { values: [0.2, 0.7] }, redraw: 0.01 }]",
        ["logistic"] = $"model: logistic, {Weights}, {Featured}",
        ["linear"] = $"model: linear, noise: 1, {Weights}, {Featured}",
        ["auto"] = "arms: [{ count: 3 }]",
    };

    public static ServedCatalog Catalog { get; } = new(Bandits.Catalog.BuiltIn);

    public static AgentDescription Describe(string yaml) => Catalog.ReadDescription(Make.Json(yaml)).Checked(Catalog);

    public static string Yaml(string model, string settings = "") => $"{{ {Models[model]}, seed: 1, {settings} }}";

    /// <summary>The library's own belief for that model, with the durable variance estimated as a server does.</summary>
    public static Belief Belief(string model) => Describe(Yaml(model)).Model switch
    {
        ModulatedModel modulated => new ModulatedBelief(modulated.ArmParameters(default, isServed: true)),
        var other => other.CreateBelief(),
    };

    /// <summary>The library's belief after a history, in its order. A step with no reward only lets time pass.</summary>
    public static Belief After(string model, IEnumerable<(int Arm, double? Reward)> history)
    {
        var belief = Belief(model);
        foreach (var (arm, reward) in history)
        {
            if (reward is not null)
                belief.Observe(arm, reward.Value);
            belief.Advance();
        }

        return belief;
    }
}
