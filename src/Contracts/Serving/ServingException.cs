using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>A request that the server did not carry out.</summary>
/// <param name="reason">The kind of cause.</param>
/// <param name="message">The cause, and how to fix it.</param>
[GenerateSerializer, Alias("serving-exception")]
public sealed class ServingException(Refusal reason, string message) : Exception(message)
{
    /// <summary>The kind of cause.</summary>
    [Id(0)]
    public Refusal Reason { get; } = reason;

    /// <summary>The refusal that an error amounts to, or null if it is a fault of the program's own.</summary>
    internal static ServingException? Of(Exception error) => error switch
    {
        ServingException refusal => refusal,
        BadInputException => new(Refusal.BadInput, error.Message),
        PluginException => new(Refusal.Conflict, error.Message),
        OrleansException or TimeoutException => new(Refusal.Unavailable, "a silo did not answer. Try again."),

        // How Orleans says that the silo which got a call has no such method.
        TypeLoadException when error.Message.Contains("type alias", StringComparison.Ordinal) =>
            new(Refusal.Unavailable, "a silo of an earlier version cannot do this. Try again once every silo is upgraded."),
        _ => null,
    };

    /// <summary>Runs a check whose error must be able to cross to another process.</summary>
    internal static T Checking<T>(Func<T> check)
    {
        try
        {
            return check();
        }
        catch (BadInputException error)
        {
            throw Of(error)!;
        }
    }

    internal static ServingException NoSuch(string thing, string name) =>
        new(Refusal.NotFound, $"there is no {thing} '{Spelling.Shorten(name)}'.");
}

/// <summary>Why a request was not carried out.</summary>
[GenerateSerializer, Alias("refusal")]
public enum Refusal
{
    /// <summary>It is not valid. Nothing was changed.</summary>
    BadInput = 0,

    /// <summary>It names something that does not exist. Nothing was changed.</summary>
    NotFound = 1,

    /// <summary>It does not fit what exists. Nothing was changed.</summary>
    Conflict = 2,

    /// <summary>The tenant has all the agents or arms, or the cluster all the runs, that it may. Nothing was changed.</summary>
    OverQuota = 3,

    /// <summary>
    /// The server is overloaded, or a silo or the database is down. It may have taken effect: repeat it with the same id.
    /// </summary>
    Unavailable = 4,
}
