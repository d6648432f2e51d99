using System.Diagnostics;
using System.IO.Compression;
using System.Text.RegularExpressions;

namespace PsOrleans.Tests;

/// <summary>Packs the checkout, and follows the manual outside it with the packages alone.</summary>
[Collection<Alone>]
public sealed class PackageTests : IDisposable
{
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
        Assert.Contains("Claims that hold", Type("psorleans paper coins --trials 20"));
        var answers = Type($"{serve.Trim()} --urls localhost:8080 &", Manual.AwaitServer, requests);
        Assert.Matches(@"(?s)""status"":""accepted"".*""conclusion""", answers);
        var printed = Type(fit, run);
        Assert.All(Shell.Blocks("README.md", "text"), shown => Assert.Contains(shown.Trim(), printed));

        // Everything else comes from the machine's cache, and nothing of this test stays in it.
        var cache = Run("dotnet", "nuget", "locals", "global-packages", "--list").Split(": ")[1].Trim();
        var library = Shell.Blocks("docs/guides/library.md", "csharp");
        var hosting = library.Single(block => block.Contains("AddPsOrleans(")).Replace("app.Run();", """
            await app.StartAsync();
            await app.Services.GetRequiredService<IServingClient>().Agent("headline").PutAsync(["catchy"]);
            Console.WriteLine(await new HttpClient().GetStringAsync(app.Urls.First()));
            await app.StopAsync();
            """);
        var files = library.Single(block => block.Contains("Analysis.Fit"));
        _folder.Write("app/Program.cs", Shell.Blocks("README.md", "csharp").Single() + files + hosting);
        _folder.Write("app/app.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk.Web">
              <PropertyGroup>
                <OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings>
                <RestoreAdditionalProjectSources>{packages}</RestoreAdditionalProjectSources><NuGetAudit>false</NuGetAudit>
                <RestoreFallbackFolders>{cache}</RestoreFallbackFolders>
                <RestorePackagesPath>{_folder["restored"]}</RestorePackagesPath>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="PsOrleans.Silo" Version="{Reports.ResultJson.Version}" /></ItemGroup>
              <ItemGroup><Using Include="PsOrleans.Client;PsOrleans.Data;PsOrleans.Reports;PsOrleans.Silo" /></ItemGroup>
            </Project>
            """);
        Type("cd app", addPackage.Replace("PATH/TO", ".."));
        Run("dotnet", "build", "app", "-o", "built", "--disable-build-servers");
        Assert.Matches(@"(?s)Arm \d: 0\.\d+.*best.*catchy", Run("dotnet", "built/app.dll", "--urls", "http://127.0.0.1:0"));
        Assert.True(File.Exists(_folder["results/study/report.html"]));
    }

    public void Dispose() => _folder.Dispose();

    private string Type(params string[] blocks) => Manual.Type(_folder, $"http://127.0.0.1:{FreePort.Next()}", blocks);

    private string Run(string program, params string[] arguments) =>
        Shell.Run(Command.Isolated(new ProcessStartInfo(program, arguments) { WorkingDirectory = _folder.Path }));
}
