using System.Runtime.InteropServices;

namespace PsOrleans.Tests;

/// <summary>A <c>contextual</c> posterior as a server would keep it, with short ways to teach it and to ask it.</summary>
internal sealed class Learner(bool isWallClock = false) : IPosteriorParts
{
    private readonly ContextWriter _writer = new();

    public ContextualFilter Filter { get; } = new(isWallClock);

    public double[] State
    {
        get => field ??= Filter.Prior();
        init;
    }

    public SortedDictionary<int, double[]> Parts { get; init; } = [];

    public HashSet<int> Changed { get; } = [];

    /// <summary>The time of the next play. Each play that names no time moves it on by 1.</summary>
    public double Now { get; set; }

    /// <summary>All that a server would store.</summary>
    public long[] Bits =>
        MemoryMarshal.Cast<double, long>([.. State, .. Parts.SelectMany(part => part.Value.Prepend(part.Key))]).ToArray();

    public static FieldValue Text(string field, object category) => FieldValue.OfCategory(field, $"{category}");

    public static FieldValue[] Arm(object name, params FieldValue[] features) => [FieldValue.OfArm($"{name}"), .. features];

    public double[]? Find(int id) => Parts.GetValueOrDefault(id);

    public double[] ToChange(int id, int minLength)
    {
        var part = Find(id);
        Array.Resize(ref part, Math.Max(minLength, part?.Length ?? 0));
        Parts[id] = part;
        Changed.Add(id);
        return part;
    }

    public void Play(FieldValue[] context, FieldValue[] arm, double reward) =>
        Play(context, arm, RewardStatistics.Of(reward), Now++);

    public void Play(FieldValue[] context, FieldValue[] arm, RewardStatistics rewards, double at) =>
        Filter.Update(State, this, at, rewards, Encode(context, [arm]));

    public void Revise(FieldValue[] context, FieldValue[] arm, double earlier, double reward, double at) =>
        Filter.Revise(State, this, at, earlier, RewardStatistics.Of(reward), Encode(context, [arm]));

    /// <summary>The belief now about some arms in a context.</summary>
    public ContextualBelief Believe(FieldValue[] context, params FieldValue[][] arms)
    {
        var belief = new ContextualBelief(arms.Length, Filter, default);
        belief.Load(State, this, Now);
        belief.Present(Encode(context, arms));
        return belief;
    }

    public double Mean(FieldValue[] context, FieldValue[] arm) => Believe(context, arm).Mean(0);

    private ReadOnlySpan<double> Encode(FieldValue[] context, FieldValue[][] arms)
    {
        _writer.Start(context);
        foreach (var (index, arm) in arms.Index())
            _writer.StartArm(index, arm);
        return _writer.Written;
    }
}
