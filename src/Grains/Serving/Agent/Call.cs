using System.Diagnostics;

namespace PsOrleans.Grains;

/// <summary>A call that waits its turn at an agent.</summary>
internal abstract class Call
{
    /// <summary>The ids that it names.</summary>
    public string[] Ids { get; init; } = [];

    /// <summary>Whether those are ids of observations, and not of decisions.</summary>
    public bool IsBatch { get; init; }

    /// <summary>Whether it may find the agent listed and not yet described.</summary>
    public bool Creates { get; init; }

    /// <summary>Whether it would rather wait than miss what has settled.</summary>
    public bool IsPatient { get; init; }

    /// <summary>Whether it may compute for long, as a new model does when it works out its futures.</summary>
    public bool IsCostly { get; init; }

    /// <summary>What it does in place of taking part in a round, with no other call under way.</summary>
    public Func<Task>? Alone { get; init; }

    public Activity? Span { get; init; }

    public long Arrived { get; } = Stopwatch.GetTimestamp();

    /// <summary>Does its part of a round. The outcome, a refusal too, is held back until the commit.</summary>
    public abstract void Run(Round round);

    /// <summary>Gives the caller that outcome, or this error in its place.</summary>
    public abstract void Answer(Exception? error = null);
}

internal sealed class Call<T>(Func<Round, T>? run) : Call
{
    private readonly TaskCompletionSource<T> _answer = new();
    private T? _result;
    private Exception? _refusal;

    public Task<T> Task => _answer.Task;

    public override void Run(Round round)
    {
        try
        {
            _result = run!(round);
        }
        catch (Exception error) when (Contracts.ServingException.Of(error) is { } refusal)
        {
            _refusal = refusal;
        }
    }

    public override void Answer(Exception? error = null)
    {
        error ??= _refusal;
        Span?.SetStatus(error is null ? ActivityStatusCode.Unset : ActivityStatusCode.Error).Dispose();
        if (error is null)
            _answer.SetResult(_result!);
        else
            _answer.SetException(error);
    }
}
