// A login in another tab replaces the CSRF token, so each request takes it from the cookie anew.

const prefix = `${document.querySelector("[data-csrf-cookie]").dataset.csrfCookie}=`;
const FIELD = "csrfmiddlewaretoken";
const token = () => document.cookie.split("; ").find((pair) => pair.startsWith(prefix))?.slice(prefix.length) ?? "";

export const csrfHeader = () => ({ "X-CSRFToken": token() });

document.addEventListener("htmx:configRequest", ({ detail }) => {
  Object.assign(detail.headers, csrfHeader());
  detail.formData.delete(FIELD); // Django would prefer it to the header
});
document.addEventListener("submit", ({ target }) => {
  for (const field of target.querySelectorAll(`[name=${FIELD}]`)) field.value = token() || field.value;
}, true);
