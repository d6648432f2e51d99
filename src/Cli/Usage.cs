using System.CommandLine;
using PsOrleans.Bandits;

namespace PsOrleans.Cli;

/// <summary>Turns a mistyped command line into one message.</summary>
internal static class Usage
{
    public static void Check(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var words = parsed.CommandResult.Tokens.Select(token => token.Value).Concat(parsed.UnmatchedTokens).ToList();
        var help = $"See '{string.Join(' ', PathOf(command))} --help'.";
        var option = words.Find(word => word.StartsWith("--", StringComparison.Ordinal))?.Split('=', ':')[0];
        if (parsed.Errors.Count > 0 && option is not null && command.Subcommands.Count == 0)
        {
            var options = command.Options.Select(each => each.Name).ToList();
            throw new BadInputException(Spelling.Shorten(option), $"this option is unknown. {Spelling.Suggest(option, options)}");
        }

        // A connection that lost its option or its quotes may hold a password, and must not be repeated.
        if (words.Exists(word => word.Contains("://") || word.Contains("password=", StringComparison.OrdinalIgnoreCase))
            || parsed.UnmatchedTokens.Any(word => word.Contains('=')))
        {
            throw new BadInputException("", $"an address stands where none belongs. Put it after its option, in quotes. {help}");
        }

        if (parsed.Errors.Count == 0)
            return;
        if (command.Subcommands.Count > 0 && parsed.UnmatchedTokens is [var word, ..])
        {
            var commands = command.Subcommands.Select(each => each.Name).ToList();
            throw new BadInputException(Spelling.Shorten(word), $"this command is unknown. {Spelling.Suggest(word, commands)}");
        }

        throw new BadInputException("", $"{parsed.Errors[0].Message} {help}");
    }

    public static IEnumerable<string> PathOf(Command command) =>
        command.Parents.OfType<Command>().SelectMany(PathOf).Append(command.Name);
}
