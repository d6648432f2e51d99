using System.CommandLine;
using System.Reflection;
using System.Runtime.Loader;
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

    /// <summary>Gives a plug-in the libraries that stand beside it, and the program's own where it has none.</summary>
    private sealed class PluginContext(string path) : AssemblyLoadContext(Path.GetFileName(path))
    {
        private readonly AssemblyDependencyResolver _resolver = new(path);

        public Assembly LoadPlugin() => LoadCopy(path);

        protected override Assembly? Load(AssemblyName assemblyName) =>
            !Plugin.IsShared(assemblyName) && _resolver.ResolveAssemblyToPath(assemblyName) is { } file ? LoadCopy(file) : null;

        protected override nint LoadUnmanagedDll(string unmanagedDllName) =>
            _resolver.ResolveUnmanagedDllToPath(unmanagedDllName) is { } file ? LoadUnmanagedDllFromPath(file) : 0;

        // It is read into memory, so that building it again does not disturb a silo that runs.
        private Assembly LoadCopy(string file)
        {
            var symbolsFile = Path.ChangeExtension(file, ".pdb");
            using var code = File.OpenRead(file);
            using var symbols = File.Exists(symbolsFile) ? File.OpenRead(symbolsFile) : null;
            return LoadFromStream(code, symbols);
        }
    }
}
