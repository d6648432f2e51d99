using System.Text.Json.Nodes;
using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>
/// A served agent's model and settings. Their JSON is one flat object, the same in a request, a grain call and storage.
/// </summary>
internal sealed record AgentDescription(Model Model, AgentSettings Settings)
{
    private const string HalfLife = "halfLife";

    private static readonly Dictionary<string, Key> SettingKeys = Key.Of(typeof(AgentSettings));

    private static readonly DescriptionReader Reader =
        new(Catalog.BuiltIn, null) { IsRequest = true, OuterKeys = [.. SettingKeys.Values.Select(key => key.Name)] };

    public static IReadOnlyList<Type> Models { get; } = [.. Catalog.BuiltIn.KindsOf(typeof(IServedModel))];

    public static IReadOnlyList<Type> Policies { get; } =
        [.. Catalog.BuiltIn.KindsOf(typeof(BayesianPolicy)), typeof(UniformRandom)];

    public IReadOnlyList<Arm> Arms => ((IServedModel)Model).ListedArms;

    /// <summary>Checks keys and types. <see cref="Checked"/> checks the values.</summary>
    public static AgentDescription Read(JsonNode? json)
    {
        var model = (json as JsonObject)?.DeepClone().AsObject()
            ?? throw new BadInputException("", """the body must describe the agent, as in {"arms": ["a", "b"]}.""");
        JsonObject given = [];
        foreach (var (key, value) in model.Where(entry => SettingKeys.ContainsKey(Spelling.Fold(entry.Key))).ToList())
        {
            model.Remove(key);
            given[key] = value;
        }

        var settings = DescriptionReader.ForRequests.Read<AgentSettings>(given, default);
        var kind = model.FirstOrDefault(entry => Spelling.Fold(entry.Key) == "model");
        if (kind.Value is null)
            model[kind.Key ?? "model"] = "auto";
        else
            Scalar.Word(Reader.Read<string>(kind.Value, new("model")), [.. Models.Select(KindAttribute.Of)], new("model"));
        ReadHalfLives(model, settings.Clock, default);
        return new AgentDescription(Reader.Read<Model>(model, default), settings);
    }

    /// <summary>The agent that plays a policy's trials in a live run. Its arms are "1", "2" and so on.</summary>
    /// <exception cref="BadInputException">The policy cannot be served.</exception>
    public static AgentDescription OfTrial(EnvironmentPlan plan, int index)
    {
        var policy = plan.Policies[index];
        var believed = (policy as BayesianPolicy)?.Assume ?? (plan.Model.HasBelief ? plan.Model : new AutoModel());
        var settings = new AgentSettings
        {
            Policy = (policy is BayesianPolicy bayesian ? bayesian with { Assume = null } : policy) with { Name = null },
            RewardWindow = TimeSpan.FromDays(365),
        };
        var agent = new AgentDescription(believed.AssumedOn(plan.Model) with { Goal = plan.Model.Goal }, settings);
        try
        {
            return agent.WithArms(agent.Arms.Select(arm => arm with { Name = null })).Checked();
        }
        catch (BadInputException error)
        {
            throw new BadInputException("--live", $"policy '{plan.PolicyName(index)}' on '{plan.Name}': {error.Problem}");
        }
    }

    /// <summary>Reads one more arm for this agent.</summary>
    public Arm ReadArm(string name, JsonNode? json, bool isInSeconds)
    {
        if (!isInSeconds)
            ReadHalfLives(json, Settings.Clock, default);
        var arm = (Arm)DescriptionReader.ForRequests.Read(json ?? new JsonObject(), Arms[0].GetType(), default);
        new Field("name").Require(arm.Name is null || arm.Name == name, "it differs from the name in the path. Leave it out.");
        new Field("count").Require(arm.Count is null or 1, "a request adds one arm. Leave it out.");
        return arm with { Name = name };
    }

    /// <summary>The same agent with every arm listed by name.</summary>
    /// <exception cref="BadInputException">It cannot be served.</exception>
    public AgentDescription Checked()
    {
        Field at = default;
        at["model"].Require(Models.Contains(Model.GetType()), $"{Model.Kind} cannot be served. {Choices(Models)}");
        at["arms"].Require(Arms.Count > 0, """there are none. List them, as in "arms": ["a", "b"].""");
        at["arms"].RequireAtMost(Arms.Sum(arm => (double)(arm.Count ?? 1)), Limits.AgentArms, "arms");

        // An arm with no features of its own takes them from each request.
        var model = Model is FeatureModel shared && shared.Arms.Any(arm => arm.Features is null)
            ? shared with { Contexts = Contexts.Gaussian }
            : Model;
        model.Check();
        CheckSettings(model, at);
        if (Settings.Clock == Clock.Wall)
            CheckWallRates(model, at);

        var arms = Arms.Expand(arm => arm).Zip(model.ArmNames(), (arm, name) => arm with { Name = name, Count = null });
        return this with { Model = ((IServedModel)model).WithArms(arms) with { Name = null, Path = null, Swept = null } };
    }

    public AgentDescription WithArms(IEnumerable<Arm> arms) => this with { Model = ((IServedModel)Model).WithArms(arms) };

    public void CheckReward(double? reward, Field at) =>
        at.RequireBetween(reward, Model.NeedsUnitRewards ? 0 : -Limits.Reward, Model.NeedsUnitRewards ? 1 : Limits.Reward);

    public string ToJson()
    {
        var json = DescriptionWriter.Write(Model).AsObject();
        if (Settings.Clock == Clock.Wall)
        {
            ChangeHalfLives(
                json, default, (seconds, _) => Times.Write(TimeSpan.FromTicks((long)Math.Round((double)seconds * 1e7))));
        }

        foreach (var (key, value) in DescriptionWriter.Write(Settings).AsObject())
            json[key] = value?.DeepClone();
        return json.ToJsonString();
    }

    private static string Choices(IEnumerable<Type> kinds) =>
        $"Choose from: {string.Join(", ", kinds.Select(KindAttribute.Of))}.";

    private static void ReadHalfLives(JsonNode? json, Clock clock, Field place) => ChangeHalfLives(json, place, (value, at) =>
    {
        var text = Scalar.Text(value);
        if (clock == Clock.Wall)
            return Times.Duration(text, at).TotalSeconds;
        at.Require(
            Scalar.TryNumber(text, out _) || text is not [>= '0' and <= '9', .., >= 'a' and <= 'z'],
            """a duration needs "clock": "wall". Add that, or give a number of decisions.""");
        return text;
    });

    private static void ChangeHalfLives(JsonNode? json, Field at, Func<JsonValue, Field, JsonNode> change)
    {
        foreach (var (index, item) in (json as JsonArray ?? []).Index())
            ChangeHalfLives(item, at[index], change);
        foreach (var (key, value) in (json as JsonObject ?? []).ToList())
        {
            if (value is not JsonValue single)
                ChangeHalfLives(value, at[Spelling.Shorten(key)], change);
            else if (Spelling.Fold(key) == Spelling.Fold(HalfLife))
                json![key] = change(single, at[HalfLife]);
        }
    }

    // The wall clock has no steps, so of the rates per step only "never" and "at once" mean anything.
    private static void CheckWallRates(Model model, Field at)
    {
        var (list, key, drifts) = model switch
        {
            Ar1Model ar1 => ("arms", "gamma", ar1.Arms.Select(arm => (Rate: arm.Gamma, arm.HalfLife))),
            ModulatedModel coins => ("arms", "redraw", coins.Arms.Select(arm => (Rate: arm.Redraw, arm.HalfLife))),
            FeatureModel shared => ("weights", "gamma", shared.Weights.Select(weight => (Rate: weight.Gamma, weight.HalfLife))),
            _ => ("", "", []),
        };
        foreach (var (index, (rate, halfLife)) in drifts.Index())
        {
            at[list][index][key].Require(
                rate is null or 0 or 1, """the wall clock has no steps. Give a halfLife such as "6h".""");
            at[list][index][HalfLife].Require(
                halfLife is not > Times.LongestSeconds, "the limit is 1,000 years. Give a shorter time.");
        }
    }

    private void CheckSettings(Model model, Field at)
    {
        var (policy, window) = (Settings.Policy, Settings.RewardWindow);
        at["policy"].Require(Policies.Contains(policy.GetType()), $"{policy.Kind} cannot be served. {Choices(Policies)}");
        at["policy"]["assume"].Require(
            policy is not BayesianPolicy { Assume: not null }, "an agent believes its 'model'. Describe it there.");
        policy.Resolve(new Setting(model, null), at["policy"]);
        at["rewardWindow"].Require(
            window >= TimeSpan.FromMilliseconds(1) && window <= TimeSpan.FromDays(365),
            "this is out of range. Give from 1ms to 365d.");
        at["retention"].Require(
            !(Settings.Retention < window), $"it is shorter than the rewardWindow of {Times.Write(window)}. Give at least that.");
        CheckReward(Settings.DefaultReward, at["defaultReward"]);
        at["minProbability"].RequireBetween(Settings.MinProbability, 0, 1);
        at["minProbability"].Require(
            Settings.MinProbability * model.ArmCount <= 1 + 1e-12,
            $"the floors of {model.ArmCount} arms add up to more than 1. Lower it, or use fewer arms.");
    }
}
