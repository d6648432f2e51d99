using System.Diagnostics;

namespace PsOrleans.Serving;

/// <summary>
/// Carries out requests, commits what they did and answers them: on the thread pool if that is quick, and otherwise off it.
/// Requests that make many entries form several batches, and each is committed while the next is carried out.
/// </summary>
internal sealed class BatchRunner(SessionOwner owner)
{
    // Requests with more items between them are slow.
    private const int MaxQuickItems = 1000;

    // A batch takes no further request once it has so many entries.
    private const int FullBatchEntries = 1000;

    // The first requests of a batch must not wait long for the others.
    private static readonly TimeSpan MaxBatchTime = TimeSpan.FromMilliseconds(20);

    /// <summary>How many of the last run's requests it began. The others are left for the next.</summary>
    public int Started { get; private set; }

    /// <summary>How many of those it answered. It is fewer only after an error.</summary>
    public int Answered { get; private set; }

    /// <param name="requests">One exclusive request, or some that may share a commit.</param>
    public Task Run(List<AgentRequest> requests)
    {
        Started = 0;
        Answered = 0;
        return requests[0] is IExclusiveRequest ? RunAlone(requests[0]) : RunInBatches(requests);
    }

    private async Task RunAlone(AgentRequest request)
    {
        Started = 1;
        await owner.Share.LeavePool();
        await ((IExclusiveRequest)request).Run(owner);
        Answered = 1;
        request.Answer();
    }

    private async Task RunInBatches(List<AgentRequest> requests)
    {
        await owner.Load();
        var isSlow = requests.Exists(request => request.IsSlow) || requests.Sum(request => request.Items) > MaxQuickItems;
        await owner.Share.LeavePoolIf(isSlow || owner.IsSlow);
        var session = owner.Get();
        var batch = await session.BeginBatch(requests);
        var committing = Task.CompletedTask;
        try
        {
            while (true)
            {
                var wasQuick = Fill(batch, requests);
                await committing;
                committing = CommitAndAnswer(session, batch, requests, through: Started);
                if (!wasQuick || Started == requests.Count)
                    break;
                batch = batch.Next();
            }
        }
        finally
        {
            await committing;
        }
    }

    // Carries out the next requests until the batch is full, and says whether that took less than its time.
    private bool Fill(RequestBatch batch, List<AgentRequest> requests)
    {
        var first = Started;
        var start = Stopwatch.GetTimestamp();
        bool hasTime;
        do
        {
            var request = (IBatchedRequest)requests[Started];
            Started++;
            request.Run(batch);
            hasTime = Stopwatch.GetElapsedTime(start) < MaxBatchTime;
        }
        while (hasTime && Started < requests.Count && batch.Entries.Count < FullBatchEntries);
        owner.Share.CountWork(start, Started - first);
        return hasTime;
    }

    private async Task CommitAndAnswer(AgentSession session, RequestBatch batch, List<AgentRequest> requests, int through)
    {
        var start = DateTime.UtcNow;
        await session.Commit(batch);
        for (; Answered < through; Answered++)
        {
            ServingTelemetry.TraceCommit(requests[Answered].Span, batch, start);
            requests[Answered].Answer();
        }
    }
}
