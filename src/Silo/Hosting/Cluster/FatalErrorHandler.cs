using Microsoft.Extensions.Hosting;

namespace PsOrleans.Silo;

/// <summary>
/// Ends the process when Orleans cannot continue, as when the cluster has declared this silo dead. Its grains already live
/// elsewhere, so there is nothing to drain. Orleans' own handler would abort with a core dump.
/// </summary>
internal sealed class FatalErrorHandler(IHostApplicationLifetime lifetime) : IFatalErrorHandler
{
    public const string CannotJoin =
        "the silo could not join its cluster. Silos must reach each other's --silo-port, and all have --tls or none.";

    public bool IsUnexpected(Exception exception) => true;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
    {
        var cause = (exception, lifetime.ApplicationStarted.IsCancellationRequested) switch
        {
            (not null, _) => $"the silo cannot continue. {exception}",
            (_, false) => CannotJoin,
            _ => "the cluster declared this silo dead, and has moved its work. Nothing is lost. Start it again.",
        };
        Console.Error.WriteLine($"error: {cause}");
        Environment.Exit(1);
    }
}
