using System.CommandLine;
using System.Text;
using PsOrleans.Bandits;
using PsOrleans.Cli;
using PsOrleans.Client;
using PsOrleans.Contracts;

const int Failed = 1;
const int BadInput = 2;

Console.OutputEncoding = new UTF8Encoding(false);
var root = Commands.Root(Catalog.BuiltIn);
var parsed = root.Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
try
{
    Usage.Check(parsed);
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
catch (OperationCanceledException stopped)
{
    Console.Error.WriteLine(stopped.Message);
    return Failed;
}
catch (Exception error)
{
    return Report($"this is a fault in PsOrleans, not in the input. {error}", Failed);
}

static int Report(string message, int exitCode)
{
    Console.Error.WriteLine($"error: {message}");
    return exitCode;
}
