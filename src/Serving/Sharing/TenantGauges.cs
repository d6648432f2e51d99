using System.Collections.Concurrent;
using System.Diagnostics.Metrics;

namespace PsOrleans.Serving;

/// <summary>The metrics that show which tenant takes a silo's time and memory. docs/reference/telemetry.md lists them.</summary>
internal sealed class TenantGauges : IDisposable
{
    // The instruments last as long as the process. To end one silo's would end those of the same names for every other in it.
    private static readonly ConcurrentDictionary<TenantGauges, TenantShares> Silos = [];

    static TenantGauges()
    {
        Telemetry.Meter.CreateObservableCounter(
            "psorleans.tenant.time", () => Observe(share => share.BusyTime.TotalSeconds), "s", "The time that its agents worked");
        Telemetry.Meter.CreateObservableGauge(
            "psorleans.tenant.memory", () => Observe(share => share.Bytes), "By", "An estimate of what its agents and arms hold");
        Telemetry.Meter.CreateObservableGauge(
            "psorleans.tenant.activations", () => Observe(share => share.Residents.Count), "{grain}", "Those in memory");
    }

    public TenantGauges(TenantShares shares) => Silos[this] = shares;

    public void Dispose() => Silos.TryRemove(this, out _);

    private static IEnumerable<Measurement<double>> Observe(Func<TenantShare, double> value) => Silos.Values
        .SelectMany(shares => shares.All)
        .Where(share => share.Name is not null)
        .Select(share => new Measurement<double>(value(share), new KeyValuePair<string, object?>("tenant", share.Name)));
}
