#include "viewport.h"

#include "filter/job.h"

/* Small enough for a laptop's screen, and for the network to answer within a second or two. */
enum { LEAST_WIDTH = 512, LEAST_HEIGHT = 400, WHEEL_STEP = 48 };
static const guint8 SURROUND = 0x50;

struct Viewport {
    Listener listener;
    GtkWidget *area;
    GtkAdjustment *axes[2]; /* across and down */
    int size[2];
    double scale[2]; /* 0 until there is an extent */
    double grip[2]; /* the point of the picture that is being dragged */
};

static void pan(Viewport *viewport, int axis, double start) {
    GtkAdjustment *range = viewport->axes[axis];
    gtk_adjustment_set_value(range, MIN(start, gtk_adjustment_get_upper(range) - gtk_adjustment_get_page_size(range)));
}

static double middle(GtkAdjustment *range) {
    return gtk_adjustment_get_value(range) + gtk_adjustment_get_page_size(range) / 2;
}

static void set_axis(Viewport *viewport, int axis, double lower, double upper, double centre) {
    double page = MIN(viewport->size[axis], upper - lower);
    double start = CLAMP(centre - page / 2, lower, upper - page);
    gtk_adjustment_configure(viewport->axes[axis], start, lower, upper, WHEEL_STEP, page, page);
}

static void on_resized(GtkWidget *area G_GNUC_UNUSED, const GtkAllocation *allocation, Viewport *viewport) {
    if (allocation->width == viewport->size[0] && allocation->height == viewport->size[1]) return;
    viewport->size[0] = allocation->width;
    viewport->size[1] = allocation->height;
    viewport->listener.call(viewport->listener.user);
}

static gboolean on_pressed(GtkWidget *area G_GNUC_UNUSED, const GdkEventButton *event, Viewport *viewport) {
    viewport->grip[0] = gtk_adjustment_get_value(viewport->axes[0]) + event->x;
    viewport->grip[1] = gtk_adjustment_get_value(viewport->axes[1]) + event->y;
    return TRUE;
}

static gboolean on_dragged(GtkWidget *area G_GNUC_UNUSED, const GdkEventMotion *event, Viewport *viewport) {
    pan(viewport, 0, viewport->grip[0] - event->x);
    pan(viewport, 1, viewport->grip[1] - event->y);
    return TRUE;
}

static gboolean on_scrolled(GtkWidget *area G_GNUC_UNUSED, const GdkEventScroll *event, Viewport *viewport) {
    if (event->direction > GDK_SCROLL_RIGHT) return FALSE; /* smooth scrolling, which comes as steps too */
    gboolean back = event->direction == GDK_SCROLL_UP || event->direction == GDK_SCROLL_LEFT;
    int axis = event->direction <= GDK_SCROLL_DOWN && !(event->state & GDK_SHIFT_MASK);
    pan(viewport, axis, gtk_adjustment_get_value(viewport->axes[axis]) + (back ? -WHEEL_STEP : WHEEL_STEP));
    return TRUE;
}

static void on_realized(GtkWidget *area) {
    GdkCursor *cursor = gdk_cursor_new_for_display(gtk_widget_get_display(area), GDK_FLEUR);
    gdk_window_set_cursor(gtk_widget_get_window(area), cursor); /* It lasts as long as the process. */
}

static GtkWidget *new_area(Viewport *viewport) {
    GtkWidget *area = viewport->area = gimp_preview_area_new();
    gtk_widget_set_size_request(area, LEAST_WIDTH, LEAST_HEIGHT);
    GimpColorConfig *monitor = gimp_get_color_configuration();
    gimp_preview_area_set_color_config(GIMP_PREVIEW_AREA(area), monitor);
    g_clear_object(&monitor);

    gtk_widget_add_events(area,
                          GDK_BUTTON_PRESS_MASK | GDK_BUTTON_RELEASE_MASK | GDK_BUTTON_MOTION_MASK | GDK_SCROLL_MASK);
    g_signal_connect(area, "realize", G_CALLBACK(on_realized), NULL);
    g_signal_connect(area, "size-allocate", G_CALLBACK(on_resized), viewport);
    g_signal_connect(area, "button-press-event", G_CALLBACK(on_pressed), viewport);
    g_signal_connect(area, "motion-notify-event", G_CALLBACK(on_dragged), viewport);
    g_signal_connect(area, "scroll-event", G_CALLBACK(on_scrolled), viewport);
    return area;
}

Viewport *viewport_new(GtkWidget *box, Listener listener) {
    Viewport *viewport = g_new0(Viewport, 1);
    g_object_set_data_full(G_OBJECT(box), "viewport", viewport, g_free);
    viewport->listener = listener;
    viewport->size[0] = LEAST_WIDTH;
    viewport->size[1] = LEAST_HEIGHT;
    for (int axis = 0; axis < 2; axis++) {
        viewport->axes[axis] = new_adjustment(0, 0, 1, WHEEL_STEP);
        g_signal_connect_swapped(viewport->axes[axis], "value-changed", G_CALLBACK(listener.call), listener.user);
    }
    GtkWidget *column = stretch(box, gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
    GtkWidget *row = stretch(column, gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0));
    stretch(row, new_area(viewport));
    pack(row, gtk_scrollbar_new(GTK_ORIENTATION_VERTICAL, viewport->axes[1]));
    pack(column, gtk_scrollbar_new(GTK_ORIENTATION_HORIZONTAL, viewport->axes[0]));
    return viewport;
}

void viewport_set_extent(Viewport *viewport, fr_rect extent, fr_rect interest, const double scale[2]) {
    double centre[2] = {interest.x + interest.width / 2.0, interest.y + interest.height / 2.0};
    for (int axis = 0; axis < 2; axis++) {
        if (viewport->scale[axis]) centre[axis] = middle(viewport->axes[axis]) / viewport->scale[axis];
        viewport->scale[axis] = scale[axis];
    }
    extent = rect_scaled(extent, scale);
    set_axis(viewport, 0, extent.x, extent.x + extent.width, centre[0] * scale[0]);
    set_axis(viewport, 1, extent.y, extent.y + extent.height, centre[1] * scale[1]);
}

fr_rect viewport_region(const Viewport *viewport) {
    GtkAdjustment *across = viewport->axes[0], *down = viewport->axes[1];
    return (fr_rect){gtk_adjustment_get_value(across), gtk_adjustment_get_value(down),
                     gtk_adjustment_get_page_size(across), gtk_adjustment_get_page_size(down)};
}

void viewport_show(Viewport *viewport, const fr_image *picture) {
    GimpPreviewArea *area = GIMP_PREVIEW_AREA(viewport->area);
    int width = viewport->size[0], height = viewport->size[1];
    gimp_preview_area_fill(area, 0, 0, width, height, SURROUND, SURROUND, SURROUND);
    gimp_preview_area_draw(area, (width - picture->width) / 2, (height - picture->height) / 2, picture->width,
                           picture->height, GIMP_RGBA_IMAGE, picture->pixels, 4 * picture->width);
}
