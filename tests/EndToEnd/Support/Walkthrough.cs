using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using PsOrleans.Cli;

namespace PsOrleans.Tests;

/// <summary>
/// Follows pages of the manual in a scratch folder. To save time, psorleans runs inside this process. That takes over the
/// console, the current folder and the environment, so its tests must be in the collection <see cref="Alone"/>.
/// </summary>
internal sealed class Walkthrough : IDisposable
{
    private readonly string _formerFolder = Environment.CurrentDirectory;

    public Walkthrough()
    {
        Directory.CreateSymbolicLink(Folder["examples"], Path.Join(Shell.Root, "examples"));
        Environment.CurrentDirectory = Folder.Path;
        ClearVariables();
    }

    public Folder Folder { get; } = new();

    /// <summary>The server that stands in for the manual's, on port 8080.</summary>
    public string Url { get; set; } = "";

    /// <summary>Saves the blocks that a page says to save under a name.</summary>
    public static void SaveFiles(string page, Folder folder)
    {
        foreach (Match file in Regex.Matches(Manual.Text(page), @"(?s)Save [^`]*? as `([^`]+)`[^\n]*\n\n```\w+\n(.*?)```"))
            folder.Write(file.Groups[1].Value, file.Groups[2].Value);
    }

    /// <summary>
    /// Runs all of a page's commands, and checks each block of text against what the commands before it printed.
    /// </summary>
    public async Task Follow(string page)
    {
        SaveFiles(page, Folder);
        var printed = "";
        foreach (Match block in Regex.Matches(Manual.Text(page), @"(?s)```(sh|text)\n(.*?)```"))
        {
            var content = block.Groups[2].Value;
            if (block.Groups[1].Value == "sh")
                printed = await Type(content);
            else
                Assert.All(content.Split("\n\n"), paragraph => Assert.Contains(Words(paragraph), Words(printed)));
        }
    }

    /// <summary>Runs lines that must succeed, and gives what they printed.</summary>
    public async Task<string> Type(string lines)
    {
        var printed = "";
        foreach (var line in lines.Trim().Split('\n'))
        {
            var words = CommandLineParser.SplitCommandLine(line.Split(" # ")[0]).ToArray();
            if (words is ["export", var assignment])
                Environment.SetEnvironmentVariable(assignment.Split('=')[0], assignment.Split('=', 2)[1]);
            else if (words is ["psorleans", .. var arguments] && !words.Contains(">"))
                printed += await RunInProcess(arguments);
            else
                printed += Manual.Type(Folder, Url, line);
        }

        return printed;
    }

    public void Dispose()
    {
        ClearVariables();
        Environment.CurrentDirectory = _formerFolder;
        Folder.Dispose();
    }

    private static string Words(string text) => Regex.Replace(text.Trim(), @"\s+", " ");

    // As Command.Isolated does for a process, this keeps commands from the developer's own cluster and collector.
    private static void ClearVariables()
    {
        foreach (var name in Environment.GetEnvironmentVariables().Keys.Cast<string>().Where(Command.IsSetting))
            Environment.SetEnvironmentVariable(name, null);
    }

    private static async Task<string> RunInProcess(string[] arguments)
    {
        var formerOutput = Console.Out;
        var formerErrors = Console.Error;
        using var output = new StringWriter();
        using var errors = new StringWriter();
        Console.SetOut(output);
        Console.SetError(errors);
        try
        {
            Assert.True(await Application.Run(arguments) == 0, $"psorleans {string.Join(' ', arguments)}: {errors}");
            return $"{errors}{output}";
        }
        finally
        {
            Console.SetOut(formerOutput);
            Console.SetError(formerErrors);
        }
    }
}
