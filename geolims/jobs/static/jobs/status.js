// Keeps a job's page up to date until the job ends.
// If the address ends in #download, it then follows the link that is marked data-job-result.
(async () => {
  const state = document.getElementById("job-state");
  const offline = document.getElementById("job-offline");
  const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

  let pending = "pending" in state.dataset;
  let shown = "";
  for (let wait = 250; pending; wait = Math.min(wait * 1.2, 3000)) {
    await pause(wait);
    try {
      const response = await fetch(location.pathname, { headers: { Accept: "application/json" } });
      const signedOut = response.redirected || response.status === 403;
      if (signedOut) return location.reload();
      const job = await response.json();
      if (!job.pending && "reloadWhenDone" in state.dataset) return location.reload();
      if (job.html !== shown) state.innerHTML = shown = job.html;
      document.querySelector("#content h1").textContent = job.title;
      pending = job.pending;
      offline.hidden = true;
    } catch {
      offline.hidden = false;
    }
  }
  if (location.hash === "#download") {
    history.replaceState(null, "", location.pathname); // or Back and Reload would save it again
    state.querySelector("[data-job-result]")?.click();
  }
})();
