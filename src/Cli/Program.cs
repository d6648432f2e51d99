using System.CommandLine;
using System.Runtime;
using System.Text;
using PsOrleans.Bandits;
using PsOrleans.Cli;
using PsOrleans.Client;
using PsOrleans.Contracts;

const int Failed = 1;
const int BadInput = 2;

// Collecting in the background spares a server long pauses. Other commands run faster without it.
if (args is not ["serve", ..])
    GCSettings.LatencyMode = GCLatencyMode.Batch;

Console.OutputEncoding = new UTF8Encoding(false);
var catalog = Catalog.BuiltIn;
try
{
    // The command line names the plug-ins, and so is read again once their kinds are known.
    var parsed = Parse();
    Usage.Check(parsed);
    catalog = PluginOptions.AddTo(catalog, parsed);
    if (catalog != Catalog.BuiltIn)
        parsed = Parse();
    return await parsed.InvokeAsync(
        new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (Exception error) when (error is BadInputException or ServingException { Reason: Refusal.BadInput or Refusal.NotFound })
{
    return Report(error.Message, BadInput);
}
catch (Exception error) when (
    error is ExperimentFailedException or ServingException or IOException or UnauthorizedAccessException)
{
    return Report(error.Message, Failed);
}
catch (OutOfMemoryException)
{
    return Report("there is not enough memory for this. Use a smaller file or experiment, or give the process more.", Failed);
}
catch (OperationCanceledException stopped)
{
    Console.Error.WriteLine(stopped.Message);
    return Failed;
}
catch (Exception error)
{
    var suspects = catalog == Catalog.BuiltIn ? "PsOrleans" : "PsOrleans or a plug-in";
    return Report(
        PluginException.Of(error, catalog.Kinds)?.Message ?? $"this is a fault in {suspects}, not in the input. {error}", Failed);
}

ParseResult Parse() => Commands.Root(catalog)
    .Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });

static int Report(string message, int exitCode)
{
    Console.Error.WriteLine($"error: {message}");
    return exitCode;
}
