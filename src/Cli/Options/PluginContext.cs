using System.Reflection;
using System.Runtime.Loader;
using PsOrleans.Bandits;

namespace PsOrleans.Cli;

/// <summary>Loads a plug-in with the libraries that stand beside it, and with the program's own where it has none.</summary>
internal sealed class PluginContext(string path) : AssemblyLoadContext(Path.GetFileName(path))
{
    private readonly AssemblyDependencyResolver _resolver = new(path);

    public Assembly LoadPlugin() => LoadCopy(path);

    protected override Assembly? Load(AssemblyName assemblyName) =>
        !Plugin.IsShared(assemblyName) && _resolver.ResolveAssemblyToPath(assemblyName) is { } file ? LoadCopy(file) : null;

    protected override nint LoadUnmanagedDll(string unmanagedDllName) =>
        _resolver.ResolveUnmanagedDllToPath(unmanagedDllName) is { } file ? LoadUnmanagedDllFromPath(file) : 0;

    // The file is read into memory, so that building it again does not disturb a running silo.
    private Assembly LoadCopy(string file)
    {
        var symbolsFile = Path.ChangeExtension(file, ".pdb");
        using var code = File.OpenRead(file);
        using var symbols = File.Exists(symbolsFile) ? File.OpenRead(symbolsFile) : null;
        return LoadFromStream(code, symbols);
    }
}
