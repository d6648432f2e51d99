using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Client;

/// <summary>An experiment that a cluster has taken, and whether any of its work was left to do.</summary>
internal sealed record Submission(string Id, Plan Plan, bool HasWork);

/// <summary>A finished run.</summary>
/// <param name="Result">What it measured, which is the same every time.</param>
/// <param name="Progress">Its time and speed, which vary.</param>
public sealed record ExperimentRun(ExperimentResult Result, RunProgress Progress);

/// <summary>A run ended before its experiment was finished. The work that it stored is kept.</summary>
/// <param name="message">The cause.</param>
public sealed class ExperimentFailedException(string message) : Exception(message);
