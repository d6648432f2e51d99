using System.CommandLine;
using PsOrleans.Bandits;

namespace PsOrleans.Cli;

/// <summary>Turns a mistyped command line into one message.</summary>
internal static class Usage
{
    public static void Check(ParseResult parsed)
    {
        if (parsed.Errors.Count == 0)
            return;

        var command = parsed.CommandResult.Command;
        var options = command.Options.Select(option => option.Name).ToList();
        var strays = parsed.CommandResult.Tokens.Select(token => token.Value).Concat(parsed.UnmatchedTokens);
        if (
            strays.FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal)) is { } option
            && command is not RootCommand)
        {
            throw new BadInputException(Spelling.Shorten(option), $"this option is unknown. {Spelling.Suggest(option, options)}");
        }

        if (command is RootCommand && parsed.UnmatchedTokens is [var word, ..])
        {
            var commands = command.Subcommands.Select(each => each.Name).ToList();
            throw new BadInputException(Spelling.Shorten(word), $"this command is unknown. {Spelling.Suggest(word, commands)}");
        }

        throw new BadInputException("", $"{parsed.Errors[0].Message} See 'psorleans {command.Name} --help'.");
    }

    public static string? Folder(string? path, string option) =>
        path is "" or ['-', '-', ..] ? throw new BadInputException(option, "no path follows it. Give a folder.") : path;

    /// <summary>An option that takes a whole number, spelt in any way that a file may spell it.</summary>
    public static Option<long?> Number(string name, string description, long low, long high) =>
        new(name)
        {
            Description = description,
            HelpName = "N",
            CustomParser = argument =>
            {
                try
                {
                    var value = (long)
                        Scalar.Read(
                            System.Text.Json.Nodes.JsonValue.Create(argument.Tokens[0].Value),
                            typeof(long),
                            new Field(name));
                    new Field(name).RequireBetween(value, low, high);
                    return value;
                }
                catch (BadInputException error)
                {
                    argument.AddError(error.Message);
                    return null;
                }
            },
        };
}
