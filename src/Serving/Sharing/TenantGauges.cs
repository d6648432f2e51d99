using System.Diagnostics.Metrics;

namespace PsOrleans.Serving;

/// <summary>The metrics that show which tenant takes a silo's time and memory. docs/reference/telemetry.md lists them.</summary>
internal sealed class TenantGauges : IDisposable
{
    // A meter of its own, since only disposing of one ends its instruments.
    private readonly Meter _meter = new(Telemetry.Name);

    public TenantGauges(TenantShares shares)
    {
        IEnumerable<Measurement<double>> Observe(Func<TenantShare, double> value) => shares.All
            .Where(share => share.Name is not null)
            .Select(share => new Measurement<double>(value(share), new KeyValuePair<string, object?>("tenant", share.Name)));

        _meter.CreateObservableCounter(
            "psorleans.tenant.time", () => Observe(share => share.BusyTime.TotalSeconds), "s", "The time that its agents worked");
        _meter.CreateObservableGauge(
            "psorleans.tenant.memory", () => Observe(share => share.Bytes), "By", "An estimate of what its agents and arms hold");
        _meter.CreateObservableGauge(
            "psorleans.tenant.activations", () => Observe(share => share.Residents.Count), "{grain}", "Its grains in memory");
    }

    public void Dispose() => _meter.Dispose();
}
