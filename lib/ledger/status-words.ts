import { entriesOf, fold } from '../core/word-lists.js';

/** The values of a column of statuses or types, by what they say of their row. */
const STATUS_WORDS = {
  paid: `
    paid, succeeded, success, successful, completed, complete, captured, settled, approved, processing, shipped, delivered,
    partially refunded, đã thanh toán, hoàn thành, đã giao, thành công, bezahlt, abgeschlossen, versendet, payé, payée,
    terminée, livrée, pagado, completado, entregado, pago, concluído, entregue, aprovado, 交易成功, 已完成, 已支付, 已付款, 完了,
    支払済み, 発送済み, 결제완료, 배송완료, 구매확정`,
  unpaid: `
    failed, failure, payment failed, declined, denied, rejected, blocked, error, cancelled, canceled, void, voided, expired,
    abandoned, uncollectible, unpaid, not paid, draft, checkout draft, trash, incomplete, uncaptured, unavailable, pending payment,
    awaiting payment, requires payment method, đã hủy, đã huỷ, hủy, huỷ, thất bại, chưa thanh toán, storniert, Storno,
    fehlgeschlagen, abgebrochen, abgelehnt, unbezahlt, annulé, échoué, échec, refusé, impayé, annulée, échouée, refusée,
    cancelado, cancelada, anulado, anulada, fallido, rechazado, falhou, recusado, 交易关闭, 已关闭, 已取消, 取消, 失败, 支付失败,
    未付款, 待付款, 等待买家付款, キャンセル, キャンセル済み, 失敗, 未払い, 취소, 주문취소, 결제취소, 취소완료, 실패, 결제실패`,
  /** Not paid yet if it is said of the payment, but an order may as well be waiting to be sent. */
  waiting: 'pending, on hold, open, chờ thanh toán, ausstehend, offen, en attente, pendiente, pendente, 保留, 입금대기',
  refunded: `
    refunded, fully refunded, refund, payment refund, return, returned, reversed, reversal, payment reversal, chargeback,
    charged back, credit note, order refunded, đã hoàn tiền, hoàn tiền, trả hàng, đã trả hàng, erstattet, Rückerstattung,
    Erstattung, Rückzahlung, Retoure, retourniert, Gutschrift, remboursé, remboursée, remboursement, avoir, retour,
    reembolsado, reembolso, devuelto, devolución, devolvido, devolução, estornado, estorno, 退款成功, 已退款, 退款, 退货, 返金,
    返金済み, 返品, 환불, 환불완료, 반품, 반품완료`,
  partlyRefunded: 'partially refunded, partial refund, teilweise erstattet, 部分退款',
  /** Movements of the shop's own money. */
  noSale: `
    withdrawal, general withdrawal, user initiated withdrawal, withdraw funds to bank account, bank deposit to pp account,
    bank deposit to paypal account, general credit card deposit, transfer, payout, currency conversion,
    general currency conversion, fee, stripe fee, service fee, fba inventory fee, authorization, general authorization,
    payment hold, payment release, temporary hold, account hold for open authorization, reversal of general account hold,
    shopping cart item, payment sent, invoice sent, request sent, Abbuchung, Währungsumrechnung`,
  /** Among the events of an app or a site, the one in which money changes hands. */
  purchase: `
    purchase, purchased, order completed, completed order, order placed, placed order, checkout completed,
    purchase completed, product purchased, in app purchase, revenue amount, buy`,
};

/** Whether a status says this. WooCommerce stores its statuses with `wc-` before them. */
export function says(status: string, meaning: keyof typeof STATUS_WORDS): boolean {
  return entriesOf(STATUS_WORDS[meaning]).includes(fold(status.replace(/^wc-/, '')));
}
