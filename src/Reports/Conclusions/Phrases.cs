using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>Words that several reports share.</summary>
internal static class Phrases
{
    public const string ServeContextual = "Next, serve an agent with the contextual model, and send each request's context.";
    public const string RunFit = "Next, run fit on this file, which writes the requests that start an agent from it.";

    /// <summary>Follows a title or the word "best", where lower rewards are better.</summary>
    public static string Remark(this Goal goal) => goal == Goal.Minimize ? " (lower is better)" : "";
}
