using System.CommandLine;
using System.Reflection;
using PsOrleans.Bandits;

namespace PsOrleans.Cli;

/// <summary>Loads the user's own models and policies, from the files that the command line and the environment name.</summary>
internal static class PluginOptions
{
    private const string Variable = "PSORLEANS_PLUGINS";

    public static Option<string[]> Option { get; } = new("--plugin")
    {
        HelpName = "FILE.dll",
        Description = $"An assembly with models or policies of your own. Repeat it for more [also: ${Variable}]",
    };

    /// <summary>The catalog with the kinds of every plug-in, if the command takes any.</summary>
    public static Catalog AddTo(Catalog catalog, ParseResult parsed)
    {
        if (!parsed.CommandResult.Command.Options.Contains(Option) || parsed.Action != parsed.CommandResult.Command.Action)
            return catalog;

        var listed = (Environment.GetEnvironmentVariable(Variable) ?? "")
            .Split([Path.PathSeparator, ';'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var given = parsed.GetValue(Option) ?? [];
        HashSet<Plugin> loaded = [];
        foreach (var path in listed.Concat(given))
        {
            var at = new Field($"{(given.Contains(path) ? Option.Name : Variable)} {path}");
            at.Require(File.Exists(path), "there is no such file. Give the path of the .dll that 'dotnet build' made.");
            try
            {
                var assembly = new PluginContext(Path.GetFullPath(path)).LoadPlugin();
                if (loaded.Add(Plugin.Of(assembly)))
                    catalog = catalog.WithKindsOf(assembly, at);
            }
            catch (BadImageFormatException)
            {
                throw at.Error("this is no .NET assembly that can run. Give the .dll that 'dotnet build' put under bin.");
            }
            catch (Exception error) when (error is ReflectionTypeLoadException or TypeLoadException or FileLoadException
                or FileNotFoundException or InvalidOperationException)
            {
                var cause = (error as ReflectionTypeLoadException)?.LoaderExceptions.FirstOrDefault() ?? error;
                throw at.Error(
                    "it cannot be loaded. Build it against this version of PsOrleans.Bandits, and keep its libraries beside it. "
                    + cause.Message.Trim());
            }
        }

        return catalog;
    }
}
