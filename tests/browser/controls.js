// What the controls of the case show, and how many tabs are on show.
() => {
    const all = (root) => [...root.querySelectorAll("*")].flatMap((each) => [each, ...(each.shadowRoot ? all(each.shadowRoot) : [])])
    const within = (id, selector) => all(document.getElementById(id)).filter((each) => each.matches(selector) && each.checkVisibility())
    const stack = within("tab", ".bk-panel-models-layout-Column")[0]
    const open = within("tabbar", ".tabs [aria-pressed=true]")[0].textContent
    const curves = Bokeh.index.find_one(Bokeh.documents[0].get_model_by_name("linear"))
    return {
        boxes: within("sidebar", ".box").map((box) => [box.ariaLabel, [box.value, box.nextSibling.textContent]]),
        lists: [...within("sidebar", "select"), ...within("pickers", "select")].map((list) => [list.ariaLabel, list.value]),
        tabs: [...stack.shadowRoot.children].filter((tab) => tab.offsetHeight).length,
        strays: open !== "Curves" && Boolean(curves?.el.checkVisibility()),
    }
}
