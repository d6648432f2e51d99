namespace PsOrleans.Contracts;

/// <summary>An agent as the dashboard shows it.</summary>
/// <param name="State">What it believes now.</param>
/// <param name="Model">Its model's kind.</param>
/// <param name="Policy">Its policy's kind.</param>
/// <param name="Clock">What its glimpses' times count.</param>
/// <param name="Plays">Each arm's decisions in all, in the state's order.</param>
/// <param name="Arms">Each arm's number, by which glimpses know it.</param>
/// <param name="Glimpses">Its past, oldest first, and last the present.</param>
[GenerateSerializer, Immutable, Alias("agent-history")]
internal sealed record AgentHistory(
    [property: Id(0)] AgentState State,
    [property: Id(1)] string Model,
    [property: Id(2)] string Policy,
    [property: Id(3)] Clock Clock,
    [property: Id(4)] long[] Plays,
    [property: Id(5)] int[] Arms,
    [property: Id(6)] Glimpse[] Glimpses);

/// <summary>What an agent believed at one moment of its most played arms. Snapshots store it.</summary>
/// <param name="Moment">When.</param>
/// <param name="Decisions">How many it had made.</param>
/// <param name="Arms">The arms' numbers.</param>
/// <param name="Values">For each in turn: its mean, its standard deviation and its decisions so far.</param>
[GenerateSerializer, Immutable, Alias("glimpse")]
internal sealed record Glimpse(
    [property: Id(0)] Moment Moment,
    [property: Id(1)] long Decisions,
    [property: Id(2)] int[] Arms,
    [property: Id(3)] double[] Values)
{
    public (double Mean, double Sd, double Plays)? Of(int arm) =>
        3 * Array.IndexOf(Arms, arm) is >= 0 and var at ? (Values[at], Values[at + 1], Values[at + 2]) : null;
}
