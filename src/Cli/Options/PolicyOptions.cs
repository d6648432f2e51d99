using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Cli;

/// <summary>The option that names the policies to compare, for the commands that take no experiment file.</summary>
internal static class PolicyOptions
{
    public static Option<string[]> Option { get; } = new("--policy")
    {
        HelpName = "KIND",
        Description = "A policy to compare, such as ps or \"{ kind: sw-ucb, window: 50 }\". Repeat it for more",
    };

    /// <summary>The policies that were asked for, or null if none was. Several of one kind are named by their text.</summary>
    public static IReadOnlyList<Policy>? Read(ParseResult parsed, Catalog catalog)
    {
        var texts = (parsed.GetValue(Option) ?? []).Distinct().ToList();
        var policies = ReportingErrorsAtOption(() => texts.ConvertAll(Parse));
        return policies.Count == 0 ? null : [.. policies.Zip(texts, Named)];

        Policy Parse(string text) => new DescriptionReader(catalog, null).Read<Policy>(YamlTree.Parse(text).Root, default);
        bool IsOnlyOfItsKind(Policy policy) => policies.Count(other => other.Name is null && other.Kind == policy.Kind) == 1;
        Policy Named(Policy policy, string text) =>
            policy.Name is not null || IsOnlyOfItsKind(policy) ? policy : policy with { Name = text.Trim('{', '}', ' ') };
    }

    /// <summary>Runs the work, and reports any bad input as an error in --policy and not in a field of a file.</summary>
    public static T ReportingErrorsAtOption<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (BadInputException error)
        {
            var example = error.Problem.Contains("missing", StringComparison.Ordinal)
                ? " Keys go in braces, as in \"{ kind: sw-ucb, window: 50 }\"."
                : "";
            var field = error.Place.StartsWith("policies", StringComparison.Ordinal)
                ? string.Join('.', error.Place.Split('.').Skip(1))
                : error.Place;
            throw new BadInputException(field == "" ? Option.Name : $"{Option.Name}, {field}", error.Problem + example);
        }
    }
}
