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
        var shell = Shell.Need("sh");
        var packages = _folder["packages"];
        Shell.Need("curl");
        Run("dotnet", "pack", Shell.Root, "-c", "Release", "-o", packages, "--disable-build-servers");
        Assert.All(Directory.GetFiles(packages), package => Assert.InRange(new FileInfo(package).Length, 1, 40e6));
        using (var bandits = ZipFile.OpenRead(Directory.GetFiles(packages, "PsOrleans.Bandits.*").Single()))
        {
            Assert.NotNull(bandits.GetEntry("lib/net10.0/PsOrleans.Bandits.xml"));
            using var manifest = new StreamReader(bandits.GetEntry("PsOrleans.Bandits.nuspec")!.Open());
            Assert.Equal(["MathNet.Numerics"], Regex.Matches(manifest.ReadToEnd(), @"(?:dependency id|Reference name)=""(.*?)""").Select(found => found.Groups[1].Value));
        }

        Run("dotnet", "tool", "install", "psorleans", "--source", packages, "--tool-path", _folder["tool"]);
        Assert.NotEmpty(Directory.GetFiles(_folder["tool"], "Inter-OFL.txt", SearchOption.AllDirectories));
        Directory.CreateSymbolicLink(_folder["examples"], Path.Join(Shell.Root, "examples"));
        Assert.Contains("Claims that hold", Run(shell, "-ec", "psorleans paper coins --trials 20"));
        Assert.Contains("Report:", Run(shell, "-ec", Shell.Blocks("README.md", "sh").Single(block => block.Contains("replay"))));

        // The README's block, with the server that it starts stopped afterwards.
        var port = FreePort.Next();
        var serving = Shell.Blocks("README.md", "sh").Single(block => block.Contains("/decisions"));
        var script = serving.Replace("serve", $"serve --urls http://127.0.0.1:{port}").Replace("8080", $"{port}");
        Assert.Matches(@"(?s)""status"":""accepted"".*""conclusion""", Run(shell, "-ec", $"trap 'kill $!' EXIT\n{script}"));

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
                <RestoreFallbackFolders>{cache}</RestoreFallbackFolders><RestorePackagesPath>{_folder["restored"]}</RestorePackagesPath>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="PsOrleans.Silo" Version="{Reports.ResultJson.Version}" /></ItemGroup>
              <ItemGroup><Using Include="PsOrleans.Client;PsOrleans.Data;PsOrleans.Reports;PsOrleans.Silo" /></ItemGroup>
            </Project>
            """);
        Run("dotnet", "build", "app", "-o", "built", "--disable-build-servers");
        Assert.Matches(@"(?s)Arm \d: 0\.\d+.*best.*catchy", Run("dotnet", "built/app.dll", "--urls", "http://127.0.0.1:0"));
        Assert.True(File.Exists(_folder["results/study/report.html"]));
    }

    public void Dispose() => _folder.Dispose();

    private string Run(string program, params string[] arguments)
    {
        var start = Command.Isolated(new ProcessStartInfo(program, arguments) { WorkingDirectory = _folder.Path });
        start.Environment["PATH"] = $"{_folder["tool"]}{Path.PathSeparator}{start.Environment["PATH"]}";
        return Shell.Run(start);
    }
}
