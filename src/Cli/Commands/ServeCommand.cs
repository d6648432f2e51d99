using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Client;
using PsOrleans.Reports;
using PsOrleans.Silo;

namespace PsOrleans.Cli;

internal sealed class ServeCommand : Command
{
    private const string DefaultFolder = "psorleans-data";
    private const string KeyVariable = ServeOptions.AdminKeyVariable;

    private readonly Option<string?> _data =
        new("--data") { HelpName = "DIR", Description = $"The folder of the SQLite database [default: {DefaultFolder}]" };

    private readonly Option<bool> _demo =
        new("--demo") { Description = "Simulate a conversion test and drifting arms, to see the dashboard at work" };

    public ServeCommand(Catalog catalog)
        : base("serve", "Serve decisions over HTTP, with a dashboard")
    {
        this.AddOptions([_demo, _data, .. ServeOptions.All, PluginOptions.Option]);
        SetAction((parsed, _) => Run(parsed, catalog));
    }

    private async Task Run(ParseResult parsed, Catalog catalog)
    {
        var options = ServeOptions.Read(parsed, catalog);
        var postgres = ClusterOptions.Postgres(parsed);
        var isDemo = parsed.GetValue(_demo);
        var given = OutputOptions.Folder(parsed, _data);
        if (isDemo && options.AdminKey is not null)
            throw new BadInputException(_demo.Name, $"the demo is for a server with no keys. Unset {KeyVariable}.");
        if (postgres is not null && given is not null)
            throw new BadInputException(_data.Name, $"{postgres.Place} also says where the data is. Leave one out.");

        var folder = given ?? DefaultFolder;
        using var folderLock = postgres is null ? FolderLock.Take(folder, _data.Name) : null;
        using Database database = postgres is null
            ? new SqliteDatabase(Path.Join(folder, FolderLock.DatabaseFile))
            : new PostgresDatabase(postgres);
        await using var server = await Server.StartAsync(database, options);
        var demo = isDemo ? new Demo(Connection.To(server.Grains)) : null;
        if (demo is not null)
            await demo.Create();

        Console.WriteLine(
            $"Listening on {string.Join(" and ", server.Urls)}, with its data in {postgres?.ToString() ?? folder}.");
        if (options.AdminKey is null)
            Console.WriteLine($"It needs no keys, so it answers only this machine. To serve others, set {KeyVariable}.");
        if (demo is not null)
            Console.WriteLine($"Watch the demo's test find its winner at {server.Urls.First()}/?agent={SignUpDemo.Name}");
        await Task.WhenAll(server.WaitForShutdownAsync(), demo?.Feed(server.Stopping) ?? Task.CompletedTask);
    }
}
