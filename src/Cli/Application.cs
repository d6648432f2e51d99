using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Client;
using PsOrleans.Contracts;

namespace PsOrleans.Cli;

/// <summary>Runs one command line, and turns any failure into a message and an exit code.</summary>
internal static class Application
{
    private const int Failed = 1;
    private const int BadInput = 2;

    public static async Task<int> Run(string[] args)
    {
        var catalog = Catalog.BuiltIn;
        try
        {
            // The command line names the plug-ins, so it is parsed again once their kinds are known.
            var parsed = Parse(args, catalog);
            Usage.Check(parsed);
            catalog = PluginOptions.AddTo(catalog, parsed);
            if (catalog != Catalog.BuiltIn)
                parsed = Parse(args, catalog);
            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (OperationCanceledException stopped)
        {
            Console.Error.WriteLine(stopped.Message);
            return Failed;
        }
        catch (Exception error)
        {
            Console.Error.WriteLine($"error: {Describe(error, catalog)}");
            return IsBadInput(error) ? BadInput : Failed;
        }
    }

    private static ParseResult Parse(string[] args, Catalog catalog) => Commands.Root(catalog)
        .Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });

    private static bool IsBadInput(Exception error) =>
        error is BadInputException or ServingException { Reason: Refusal.BadInput or Refusal.NotFound };

    private static string Describe(Exception error, Catalog catalog)
    {
        var suspects = catalog == Catalog.BuiltIn ? "PsOrleans" : "PsOrleans or a plug-in";
        return error switch
        {
            BadInputException or ServingException or ExperimentFailedException or IOException or UnauthorizedAccessException =>
                error.Message,
            OutOfMemoryException =>
                "there is not enough memory for this. Use a smaller file or experiment, or give the process more.",
            _ => PluginException.Of(error, catalog.Kinds)?.Message ?? $"this is a fault in {suspects}, not in the input. {error}",
        };
    }
}
