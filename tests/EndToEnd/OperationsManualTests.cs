using System.Text.RegularExpressions;

namespace PsOrleans.Tests;

/// <summary>Runs docs/guides/operations.md, with loopback in place of every address.</summary>
public sealed class OperationsManualTests : IDisposable
{
    private static readonly string[] Blocks = Shell.Blocks("docs/guides/operations.md", "sh");
    private static readonly int FirstOfCluster = Array.FindIndex(Blocks, block => block.Contains("deploy/cluster"));

    private readonly Folder _folder = new();
    private readonly int _port = FreePort.Next();

    private string Url => $"http://127.0.0.1:{_port}";

    [Fact]
    public void A_server_gets_its_keys_and_its_backup_restores_them_with_the_agent()
    {
        Array.ForEach(["openssl", "jq", "sqlite3"], program => Shell.Need(program));
        const string ReadBack = """
            curl -sf localhost:8080/v1/agents/signup -H "Authorization: Bearer $full_key"
            curl -s localhost:8080/v1/agents/signup -H "Authorization: Bearer $PSORLEANS_KEY"
            """;
        var printed = Manual.Type(_folder, Url, [.. Blocks[..FirstOfCluster], Manual.AwaitServer, ReadBack]);

        Assert.Matches(@"(?s)with its data in restored.*""name"":""signup"",""decisions"":1,.*can only decide", printed);
    }

    [Fact]
    public void A_clusters_backup_restores_into_another_whose_silo_has_TLS_and_HTTPS()
    {
        Array.ForEach(["openssl", "jq"], program => Shell.Need(program));
        if (Blocks[FirstOfCluster..] is not [var tryOut, var certificates, var silo, var backUp, var restore])
            throw new InvalidOperationException("The page has other commands than this test runs.");

        // Root runs PostgreSQL as another user, who must reach its folder.
        Shell.Run("chmod", "o+x", _folder.Path);
        Directory.CreateSymbolicLink(_folder["deploy"], Path.Join(Shell.Root, "deploy"));
        var empty = SharedPostgres.Server.NewDatabase();
        var https = $"https://127.0.0.1:{FreePort.Next()}";
        silo = Regex.Replace(silo, "'postgres:.*'", empty).Replace("--urls ", $"--urls '{https};'");
        silo = Regex.Replace(silo, @"10\.0\.0\.5:\d+", _ => $"127.0.0.1:{FreePort.Next()}");
        var printed = Manual.Type(
            _folder,
            Url,
            $"export PSORLEANS=psorleans HTTP_PORT={_port} POSTGRES_PORT={FreePort.Next()}",
            $"PATH={Path.GetDirectoryName(Postgres.Need("pg_dump"))}:$PATH",
            $"{tryOut.Trim().Replace('3', '1')} &",
            Manual.AwaitServer,
            """curl -sf -X PUT localhost:8080/v1/agents/kept -d '{"arms": ["a"]}'""",
            ". psorleans-cluster/env",
            backUp,
            "kill $! && wait $!",
            $"export PSORLEANS_POSTGRES={empty} PSORLEANS_ADMIN_KEY={ServedWithKeys.AdminKey}",
            restore,
            certificates,
            "export ASPNETCORE_Kestrel__Certificates__Default__{Path=tls/tls.crt,KeyPath=tls/tls.key}",
            silo,
            Manual.AwaitServer,
            """key=$(curl -sf -X POST localhost:8080/v1/tenants/default/key -H "X-API-Key: $PSORLEANS_ADMIN_KEY" | jq -r .key)""",
            $"""curl -sf --insecure {https}/v1/agents -H "X-API-Key: $key" """);

        Assert.Contains("""{"agents":["kept"]""", printed);
    }

    public void Dispose() => _folder.Dispose();
}
