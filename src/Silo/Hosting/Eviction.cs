namespace PsOrleans.Silo;

/// <summary>
/// Ends the process when Orleans cannot go on, as when the cluster has declared this silo dead. Its grains already live
/// elsewhere, so there is nothing to drain. Orleans' own handler would abort with a core dump.
/// </summary>
internal sealed class Eviction : IFatalErrorHandler
{
    public bool IsUnexpected(Exception exception) => true;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
    {
        Console.Error.WriteLine(exception is null
            ? "error: the cluster took this silo for dead, and has moved its work. Nothing is lost. Start it again."
            : $"error: the silo cannot go on. {exception}");
        Environment.Exit(1);
    }
}
