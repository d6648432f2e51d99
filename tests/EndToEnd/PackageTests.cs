using System.IO.Compression;
using System.Text.RegularExpressions;

namespace PsOrleans.Tests;

/// <summary>Packs the checkout, and follows the manual outside it with the packages alone.</summary>
[Collection<Alone>]
public sealed class PackageTests : IDisposable
{
    private const string LibraryPage = "docs/guides/library.md";

    private readonly Folder _folder = new();

    [Fact]
    public void The_packed_tool_and_libraries_do_what_the_manual_shows()
    {
        if (Shell.Blocks("README.md", "sh") is not [_, var install, var serve, var requests, var fit, var run, var addPackage])
            throw new InvalidOperationException("The README has other commands than this test runs.");

        var packages = _folder["packages"];
        Type(install.Replace("pack ", $"pack '{Shell.Root}' --disable-build-servers ").Replace("--global", "--tool-path tool"));
        Assert.All(Directory.GetFiles(packages), package => Assert.InRange(new FileInfo(package).Length, 1, 40e6));
        using (var bandits = ZipFile.OpenRead(Directory.GetFiles(packages, "PsOrleans.Bandits.*").Single()))
        {
            Assert.NotNull(bandits.GetEntry("lib/net10.0/PsOrleans.Bandits.xml"));
            using var manifest = new StreamReader(bandits.GetEntry("PsOrleans.Bandits.nuspec")!.Open());
            var dependencies = Regex.Matches(manifest.ReadToEnd(), @"(?:dependency id|Reference name)=""(.*?)""");
            Assert.Equal(["MathNet.Numerics"], dependencies.Select(found => found.Groups[1].Value));
        }

        Assert.NotEmpty(Directory.GetFiles(_folder["tool"], "Inter-OFL.txt", SearchOption.AllDirectories));
        Directory.CreateSymbolicLink(_folder["examples"], Path.Join(Shell.Root, "examples"));
        var answers = Type($"{serve.Trim()} --urls localhost:8080 &", Manual.AwaitServer, requests);
        Assert.Matches(@"(?s)""status"":""accepted"".*""conclusion""", answers);
        var printed = Type(fit, run);
        Assert.All(Shell.Blocks("README.md", "text"), shown => Assert.Contains(shown.Trim(), printed));

        Assert.Contains(addPackage, Shell.Blocks(LibraryPage, "sh")[0]);
        FollowPluginGuide();
        FollowLibraryGuide(addPackage.Replace("Bandits", "Silo"));
    }

    public void Dispose() => _folder.Dispose();

    private string Type(params string[] blocks) => Manual.Type(_folder, $"http://127.0.0.1:{FreePort.Next()}", blocks);

    // Other packages come from the machine's cache. Nothing of this test stays in that cache, or keeps running.
    private string TypeDotnet(params string[] blocks) => Type(
    [
        "export NUGET_FALLBACK_PACKAGES=$(dotnet nuget locals global-packages --list | cut -d ' ' -f 2-)",
        "export NUGET_PACKAGES=$PWD/restored NuGetAudit=false MSBUILDDISABLENODEREUSE=1 UseSharedCompilation=false",
        .. blocks.Select(block => block.Replace("PATH/TO", $"'{_folder.Path}'")),
    ]);

    private void FollowPluginGuide()
    {
        const string Page = "docs/guides/plugins.md";
        var commands = Shell.Blocks(Page, "sh");
        Walkthrough.SaveFiles(Page, _folder);
        var printed = TypeDotnet(commands[0], commands[1].Replace(".yaml", ".yaml --trials 20"));
        Assert.Contains("epsilon-greedy epsilon=0.02", printed);
        Assert.Single(Directory.GetFiles(_folder["results/rivals/plots"], "*sweep*epsilon.png"));
    }

    // The snippets become one program. The others run while the hosted server does, which is also the client's gateway.
    private void FollowLibraryGuide(string addOtherPackages)
    {
        var gateway = FreePort.Next();
        var snippets = Shell.Blocks(LibraryPage, "csharp").Concat(Shell.Blocks("README.md", "csharp")).ToList();
        var usings = snippets.SelectMany(snippet => snippet.Split('\n')).Where(IsUsing).Distinct().ToList();
        var bodies = snippets.ConvertAll(snippet => string.Join('\n', snippet.Split('\n').Where(line => !IsUsing(line))));
        string Take(string part)
        {
            var body = bodies.Single(each => each.Contains(part));
            bodies.Remove(body);
            return body;
        }

        var hosting = Take("AddPsOrleans");
        var ownPolicy = Take("[Kind").Split("[Kind");
        bodies.Add(ownPolicy[0]);
        bodies.Add(Take("var gap") + Take("ExperimentClient").Replace("30000", $"{gateway}"));
        var program = hosting
            .Replace("Orleans()", $"Orleans(new() {{ GatewayEndpoint = new(System.Net.IPAddress.Loopback, {gateway}) }})")
            .Replace("await app.WaitForShutdownAsync();", $"""
                Console.WriteLine("Served " + await new HttpClient().GetStringAsync(app.Urls.First()));
                {string.Concat(bodies.Select(body => $"{{{body}}}"))}
                await app.StopAsync();
                """);
        _folder.Write("Program.txt", $"""
            using Microsoft.AspNetCore.Builder;
            using Microsoft.Extensions.DependencyInjection;
            {string.Join('\n', usings)}
            {program}
            [Kind{ownPolicy[1]}
            """);

        var printed = TypeDotnet(
            "mkdir app; cd app",
            Shell.Blocks(LibraryPage, "sh")[0],
            addOtherPackages,
            "mv ../Program.txt Program.cs",
            "dotnet build -o ../built; cd ..; dotnet built/app.dll --urls http://127.0.0.1:0");
        string[] expected =
        [
            "Served (plain|catchy)", @"Arm 1 gets about 0\.05", @"with probability 0\.\d", "ps minus greedy: ", "(?m)^True",
            @"win-stay earns 0\.[1-9]", "No arm stays the best", @"Arm \d: 0\.7",
        ];
        Assert.All(expected, pattern => Assert.Matches(pattern, printed));
        Assert.True(File.Exists(_folder["results/study/report.html"]));

        static bool IsUsing(string line) => line.StartsWith("using ", StringComparison.Ordinal);
    }
}
