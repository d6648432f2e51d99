using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>Exports by OTLP each signal for which the standard variables name an endpoint, and nothing otherwise.</summary>
internal sealed class TelemetryExport : IDisposable
{
    // Each agent has a series of its own. Those past this many are summed under otel.metric.overflow.
    private const int MaxSeries = 20_000;

    private readonly TracerProvider? _traces;

    /// <param name="serves">Whether it also covers HTTP requests, and keeps metrics for Prometheus to scrape.</param>
    public TelemetryExport(bool serves = false)
    {
        if (IsWanted("TRACES"))
        {
            var traces = Sdk.CreateTracerProviderBuilder().ConfigureResource(Describe).AddSource(Telemetry.Name)
                .AddOtlpExporter();
            _traces = (serves ? traces.AddAspNetCoreInstrumentation(http => http.Filter = IsForApi) : traces).Build();
        }

        if (!serves && !IsWanted("METRICS"))
            return;
        var metrics = Sdk.CreateMeterProviderBuilder().ConfigureResource(Describe).AddMeter(Telemetry.Name)
            .AddView("psorleans.*", new MetricStreamConfiguration { CardinalityLimit = MaxSeries });
        if (IsWanted("METRICS"))
            metrics.AddOtlpExporter();
        if (serves)
        {
            metrics.AddMeter("Microsoft.AspNetCore.Hosting")
                .AddView("http.server.active_requests", MetricStreamConfiguration.Drop)
                .AddView("http.server.request.duration", new ExplicitBucketHistogramConfiguration
                {
                    Boundaries = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10],
                    TagKeys = ["http.route", "http.request.method", "http.response.status_code"],
                })
                .AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0);
        }

        Metrics = metrics.Build();
    }

    public MeterProvider? Metrics { get; }

    public void Dispose() => Parallel.Invoke(() => _traces?.Dispose(), () => Metrics?.Dispose());

    private static bool IsForApi(Microsoft.AspNetCore.Http.HttpContext context) =>
        context.Request.Path.StartsWithSegments("/v1") || OfrepRoutes.Covers(context.Request);

    private static bool IsWanted(string signal) =>
        (Variable("OTEL_EXPORTER_OTLP_ENDPOINT") ?? Variable($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT")) is not null
        && Variable($"OTEL_{signal}_EXPORTER") is not "none";

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    // The variables come last, so that OTEL_SERVICE_NAME wins.
    private static void Describe(ResourceBuilder resource) => resource.AddService("psorleans").AddEnvironmentVariableDetector();
}
