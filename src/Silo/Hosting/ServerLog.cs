using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;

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

        // The watchdog often reports a stall at start that is only the compiler at work.
        .AddFilter("Orleans.Runtime.Watchdog", LogLevel.Error)

        // Its only warning recommends the server GC, which DOTNET_gcServer=1 turns on.
        .AddFilter("Orleans.Runtime.Silo", LogLevel.Error)

        // These repeat, once for every call, what the caller is told and what membership logs once.
        .AddFilter("Polly", LogLevel.None)
        .AddFilter("Orleans.Messaging", LogLevel.Critical)
        .AddConfiguration(settings.GetSection("Logging"))
        .AddSimpleConsole(line =>
            (line.SingleLine, line.UseUtcTimestamp, line.TimestampFormat) = (true, true, "yyyy-MM-ddTHH:mm:ssZ "))
        .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
}
