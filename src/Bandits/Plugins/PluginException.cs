using System.Diagnostics;
using System.Reflection;

namespace PsOrleans.Bandits;

/// <summary>A plug-in's code threw, or broke a rule. The message says which and where.</summary>
internal sealed class PluginException(string message, Exception? cause = null) : InvalidOperationException(message, cause)
{
    /// <summary>The error as a plug-in's, if it came through the code of any of these types' plug-ins.</summary>
    public static PluginException? Of(Exception error, IEnumerable<Type> kinds)
    {
        if (error is AggregateException or TargetInvocationException && error.InnerException is { } inner)
            return Of(inner, kinds);
        if (error is PluginException known)
            return known;

        var assemblies = kinds.Where(Plugin.IsFromPlugin).Select(type => type.Assembly).ToHashSet();
        var frames = new StackTrace(error, fNeedFileInfo: true).GetFrames();
        var frame = Array.Find(frames, each => each.GetMethod() is { } method && assemblies.Contains(method.Module.Assembly));
        if (frame is null)
            return null;

        var failed = frame.GetMethod()!;
        var line = frame.GetFileName() is { } file ? $" ({Path.GetFileName(file)}, line {frame.GetFileLineNumber()})" : "";
        return new PluginException(
            $"the plug-in {Plugin.Of(failed.Module.Assembly).Name} threw {error.GetType().Name} in "
            + $"{failed.DeclaringType?.Name}.{failed.Name}{line}: {error.Message}",
            error);
    }
}
