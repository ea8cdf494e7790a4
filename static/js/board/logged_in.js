// A browser may refuse, and the page then says what to do.
window.close();
