using PsOrleans.Client;
using PsOrleans.Contracts;

namespace PsOrleans.Tests;

[Collection<Alone>]
public sealed class TlsTests : IDisposable
{
    private readonly Folder _folder = new();
    private readonly Authority _authority = new();

    [Fact]
    public async Task Silos_and_clients_with_the_authoritys_certificate_connect_and_no_others()
    {
        var own = _authority.Issue(_folder, "own");
        using var silos = new Silos(SharedPostgres.Server.NewDatabase(), $"PSORLEANS_TLS={own}");
        await silos.Add(2);
        silos.Folder.Write("t.yaml", "{ horizon: 1000, trials: 50000, policies: ps, environments: { model: ar1, arms: { gamma: "
            + "0.9, sd: 1, noise: 1, count: 2 } } }");
        Assert.Equal(2, (await silos.Run("run t.yaml --json")).Json.GetProperty("run").GetProperty("silos").GetInt32());

        async Task<int> Tenants(string? tls)
        {
            await using var client = ServingClient.Create(new ClientOptions
            {
                Gateways = [$"127.0.0.1:{silos.Query("SELECT min(gateway_port) FROM silos")}"],
                Tls = tls is null ? null : ClusterTls.FromFolder(tls),
                RetryFor = TimeSpan.Zero,
            });
            return await client.ListTenantsAsync().CountAsync();
        }

        Assert.Equal(1, await Tenants(own));
        await Assert.ThrowsAsync<ServingException>(() => Tenants(null));

        // This stranger trusts the silos, so only their own check can stop it.
        await Assert.ThrowsAsync<ServingException>(() => Tenants(new Authority().Issue(_folder, "stranger", _authority)));
    }

    [Fact]
    public void A_folder_that_lacks_a_file_or_holds_a_foreign_certificate_is_refused()
    {
        Check.Refused(() => ClusterTls.FromFolder(_folder.Path), "ca.crt");
        var own = _authority.Issue(_folder, "own");
        File.Copy(Path.Join(new Authority().Issue(_folder, "other"), "ca.crt"), _folder["own/ca.crt"], overwrite: true);
        Check.Refused(() => ClusterTls.FromFolder(own), "tls.crt", "not trusted");
    }

    public void Dispose() => _folder.Dispose();
}
