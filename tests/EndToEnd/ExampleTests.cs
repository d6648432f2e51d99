using System.Diagnostics;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using NSwag;
using NSwag.CodeGeneration.CSharp;
using PsOrleans.Client;

namespace PsOrleans.Tests;

/// <summary>Runs what the manual shows, as it is written there.</summary>
public sealed class ExampleTests : IDisposable
{
    private readonly Folder _folder = new();

    [Fact]
    public async Task The_curl_example_learns_and_the_client_example_follows_a_change()
    {
        const string Page = "docs/reference/serving.md";
        if (Shell.Blocks(Page, "sh") is not [var learning, var serve, var example])
            throw new InvalidOperationException("The page has other commands than this test runs.");

        var port = FreePort.Next();
        var gateway = $"127.0.0.1:{port}";
        using var server = await new ServerProcess(_folder, Manual.CommandLine(serve).Replace("30000", $"{port}")).Start();
        var printed = Manual.Type(_folder, server.Api.Url, learning);
        var catchy = JsonNode.Parse(printed)!["arms"]![1]!;
        Assert.Equal("catchy", (string?)catchy["name"]);
        Assert.InRange((double)catchy["mean"]!, 0.9, 1.1);

        Assert.Equal(201, (await server.Api.Put("route", Shell.Blocks(Page, "json").Single())).Status);

        // The page's snippet, which must be these very lines.
        var services = new ServiceCollection();
        services.AddPsOrleansClient(gateway);
        await using var provider = services.BuildServiceProvider();

        var agent = provider.GetRequiredService<IServingClient>().Agent("headline");
        var decision = await agent.DecideAsync();
        await agent.RewardAsync(decision.Id, 1);
        var snippet = Shell.Blocks(Page, "csharp").Single().Replace("\"127.0.0.1:30000\"", nameof(gateway));
        Assert.Contains(snippet, Manual.Text("tests/EndToEnd/ExampleTests.cs").Replace("\n        ", "\n"));
        Assert.Equal("41", (await server.Api.Get("headline"))["rewards"]);

        var lines = Shell.RunExample(Path.GetFileName(example.Trim()), gateway).Trim().Split('\n');
        Assert.Equal(2, lines.Length);
        Assert.All(lines, line => Assert.Matches(@"and [34]\d\d of 500", line));
    }

    [Fact]
    public async Task A_client_that_NSwag_makes_from_the_OpenAPI_document_drives_the_server()
    {
        const string AdminKey = "the-admin-key-of-the-tests";
        using var server = await new ServerProcess(_folder, $"PSORLEANS_ADMIN_KEY={AdminKey} serve").Start();
        var settings = new CSharpClientGeneratorSettings
        {
            ClassName = "Api",
            UseBaseUrl = false,
            GenerateOptionalParameters = true,
        };
        settings.CSharpGeneratorSettings.Namespace = "Generated";
        var document = await OpenApiDocument.FromJsonAsync((await server.Api.Get("/openapi/v1.json")).Text);
        _folder.Write("client/Generated.cs", new CSharpClientGenerator(document, settings).GenerateFile());
        File.Copy(Path.Join(Shell.Root, "tests/Data/GeneratedClientProgram.txt"), _folder["client/Program.cs"]);
        _folder.Write("client/client.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              <ItemGroup><Reference Include="{typeof(Newtonsoft.Json.JsonConvert).Assembly.Location}" /></ItemGroup>
            </Project>
            """);
        var run = new ProcessStartInfo("dotnet", ["run", "--disable-build-servers", "-v", "q", "--", server.Api.Url, AdminKey]);
        run.WorkingDirectory = _folder["client"];
        Assert.EndsWith(
            "b 1 Accepted Accepted\n1 1 1 [a 0.5, b 2, c 0]\nprices\ntime,decision\n"
            + "Decide True Accepted\n400 TARGETING_KEY_MISSING\na 2 7 c 4 4\n404 there is no agent 'prices'.\n",
            Shell.Run(run).ReplaceLineEndings("\n"));
    }

    // With a period of 2, ps explores only at the first step, with probability 1 − Φ(0.5) = 0.309.
    [Fact]
    public void The_example_of_a_model_of_ones_own_runs() =>
        Assert.Matches(@"period=2 +ps +reward 0\.4\d\d, exploration 0\.15", Shell.RunExample("PeriodicReset"));

    [Fact]
    public void The_example_of_context_in_ones_own_process_earns_most_of_what_there_is_to_gain() =>
        Assert.Matches(@"visitor: 0\.1[345]\d", Shell.RunExample("Stories"));

    public void Dispose() => _folder.Dispose();
}
