using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

/// <summary>Exports by OTLP each signal for which the standard variables name an endpoint, and nothing otherwise.</summary>
internal sealed class TelemetryExport : IDisposable
{
    private readonly TracerProvider? _traces = IsWanted("TRACES")
        ? Sdk.CreateTracerProviderBuilder().ConfigureResource(Describe).AddSource(Telemetry.Name).AddOtlpExporter().Build()
        : null;

    private readonly MeterProvider? _metrics = IsWanted("METRICS")
        ? Sdk.CreateMeterProviderBuilder().ConfigureResource(Describe).AddMeter(Telemetry.Name).AddOtlpExporter().Build()
        : null;

    public void Dispose() => Parallel.Invoke(() => _traces?.Dispose(), () => _metrics?.Dispose());

    private static bool IsWanted(string signal) =>
        (Variable("OTEL_EXPORTER_OTLP_ENDPOINT") ?? Variable($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT")) is not null
        && Variable($"OTEL_{signal}_EXPORTER") is not "none";

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    // The variables come last, so that OTEL_SERVICE_NAME wins.
    private static void Describe(ResourceBuilder resource) => resource.AddService("psorleans").AddEnvironmentVariableDetector();
}
