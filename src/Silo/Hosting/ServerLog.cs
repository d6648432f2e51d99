using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;

namespace PsOrleans.Silo;

internal static class ServerLog
{
    /// <summary>Logs warnings and errors to standard error, a line each, unless the Logging section says otherwise.</summary>
    public static void AddServerLog(this ILoggingBuilder logging, IConfiguration settings) => logging
        .SetMinimumLevel(LogLevel.Warning)

        // With any level on, hosting makes a span and a scope for every request.
        .AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None)

        // A failure to start is reported once, by the command.
        .AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical)

        // The watchdog often reports a stall at start that is only JIT compilation.
        .AddFilter("Orleans.Runtime.Watchdog", LogLevel.Error)

        // Its only warning recommends the server GC, which DOTNET_gcServer=1 turns on.
        .AddFilter("Orleans.Runtime.Silo", LogLevel.Error)

        // These repeat, once for every call, what the caller is told and what membership logs once.
        .AddFilter("Polly", LogLevel.None)
        .AddFilter("Orleans.Messaging", LogLevel.Critical)
        .AddConfiguration(settings.GetSection("Logging"))
        .AddConsole(console =>
        {
            console.FormatterName = nameof(SingleLineFormatter);
            console.LogToStandardErrorThreshold = LogLevel.Trace;
        })
        .AddConsoleFormatter<SingleLineFormatter, ConsoleFormatterOptions>();

    /// <summary>
    /// Only the product's own faults keep their stack. Orleans logs one for every connection that a dead silo refuses.
    /// </summary>
    private sealed class SingleLineFormatter() : ConsoleFormatter(nameof(SingleLineFormatter))
    {
        public override void Write<TState>(
            in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
        {
            var isOwn = logEntry.Category.StartsWith(nameof(PsOrleans), StringComparison.Ordinal);
            var cause = isOwn ? logEntry.Exception?.ToString() : logEntry.Exception?.Message;
            var text = $"{logEntry.Category}: {logEntry.Formatter(logEntry.State, logEntry.Exception)} {cause}";
            textWriter.WriteLine($"{DateTime.UtcNow:s}Z {logEntry.LogLevel} {text.ReplaceLineEndings(" ").TrimEnd()}");
        }
    }
}
