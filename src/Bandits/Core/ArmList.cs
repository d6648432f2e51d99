namespace PsOrleans.Bandits;

/// <summary>Treats a list of arms, some with a count, as the longer list that it stands for.</summary>
internal static class ArmList
{
    public static int Total(this IReadOnlyList<Arm> arms) => arms.Sum(arm => arm.Count ?? 1);

    /// <summary>Makes a value for each entry, and repeats it for each copy.</summary>
    public static TValue[] Expand<TArm, TValue>(this IReadOnlyList<TArm> arms, Func<TArm, TValue> make)
        where TArm : Arm => [.. arms.SelectMany(arm => Enumerable.Repeat(make(arm), arm.Count ?? 1))];

    public static IReadOnlyList<string> Names(this IReadOnlyList<Arm> arms) =>
    [
        .. arms.SelectMany(arm => Enumerable.Range(1, arm.Count ?? 1).Select(copy => (arm, copy)))
            .Select((each, index) => each.arm switch
            {
                { Name: null } => Arm.DefaultName(index),
                { Count: > 1 } => $"{each.arm.Name}-{each.copy}",
                _ => each.arm.Name,
            }),
    ];

    public static void Check<TArm>(this IReadOnlyList<TArm> arms, Field at, Action<TArm, Field> checkParameters)
        where TArm : Arm
    {
        at.Require(arms.Count > 0, "the list is empty. Give at least one arm.");
        long total = 0;
        for (var i = 0; i < arms.Count; i++)
        {
            at[i]["name"].RequireName(arms[i].Name);
            at[i]["count"].RequireBetween(arms[i].Count, 1, Limits.Arms);
            at[i].Require(
                arms[i] is { Paused: null, MinProbability: null },
                "only a served agent's arm can be paused, or have a minProbability. Leave that out.");
            checkParameters(arms[i], at[i]);
            total += arms[i].Count ?? 1;
        }

        at.RequireAtMost(total, Limits.Arms, "arms");
        if (arms.Any(arm => arm.Name is not null))
            at.RequireDistinct(arms.Names(), "arms");
    }
}
